import { Layout } from "../layout/layout.js";
import { survey } from "../model/survey.js";
import { implicitLink } from "../model/topology.js";
import { linkSelectorOf } from "../shared/place.js";

/** @import { Link, Node } from "../model/topology.js" */

/** A mirror as seen from one place: laid out, surveyed for the chosen tree, and with what is chosen looked up. */
export class Scene {
  /**
   * @param {import("../model/mirror.js").Mirror} mirror @param {Place} place
   * @param {Scene | undefined} earlier Lends its layout, and its survey if that still holds.
   */
  constructor(mirror, place, earlier) {
    this.place = place;
    this.topology = mirror.topology;
    this.trees = mirror.trees;
    this.history = mirror.cursor?.history ?? "";
    this.revision = mirror.cursor?.revision;
    this.tree = mirror.trees.get(place.tree);

    const kin = earlier?.topology === this.topology ? earlier : undefined;
    const same = kin?.revision === this.revision && kin?.tree === this.tree ? kin : undefined;
    /** @type {Layout} */
    this.layout = kin?.layout ?? new Layout(this.topology);
    if (!same) this.layout.update();
    /** @type {import("../model/survey.js").Survey} */
    this.survey = same?.survey ?? survey(this.topology, this.tree);
    /** @type {Link[]} */
    this.failed = same?.failed ?? [...this.topology.links].filter((link) => link.down);

    this.node = this.topology.nodes.get(place.node);
    this.to = this.node && this.topology.nodes.get(place.to);
    this.selector = place.node ? undefined : linkSelectorOf(place);
    this.links = this.selector ? this.linksOf(this.selector) : [];
  }

  get hasReservations() {
    return [...this.trees.values()].some((tree) => tree.bandwidth > 0);
  }

  /** The id of the chosen link, where that is one declared link. */
  get onlyLink() {
    return this.links.length === 1 ? this.links[0].id : "";
  }

  /** The causes that hold any of what is chosen down. @returns {Hold[]} */
  get holds() {
    const { node, links, selector } = this;
    const restore = node ? { restoreNode: { id: node.id } } : { restoreLink: selector };
    const causes = new Set(node?.causes ?? links.flatMap((link) => link.causes));
    return [...causes].sort().map((cause) => ({ cause, restore: { ...restore, cause } }));
  }

  /** The failure of what is chosen, or where it is down the lifting of all its causes. @returns {Api.Event[]} */
  get events() {
    const { node, links, selector } = this;
    if (node ? node.down : links.every((link) => link.down)) return this.holds.map(({ restore }) => restore);
    return [node ? { failNode: { id: node.id } } : { failLink: selector }];
  }

  /** What a selector matches, a mesh's working implicit link included. @param {Api.LinkSelector} selector */
  linksOf(selector) {
    const { topology } = this;
    const held = topology.select(selector);
    const [a, b] = this.nodesOf(Object.values(selector.ends ?? {}));
    return held.length === 0 && topology.isMesh && b && a !== b
      ? [{ ...implicitLink(a, b), cost: topology.distance(a, b) }]
      : held;
  }

  /** Those that still exist: an answer may be older than the mirror. @param {string[]} ids @returns {Node[]} */
  nodesOf = (ids) => ids.flatMap((id) => this.topology.nodes.get(id) ?? []);
}
