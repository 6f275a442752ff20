import { Layout } from "../layout/layout.js";
import { survey } from "../model/survey.js";
import { implicitLink } from "../model/topology.js";
import { linkSelectorOf } from "../shared/place.js";

/** @import { Link, Node } from "../model/topology.js" */
/** @import { Tree } from "../model/tree.js" */

/** @type {Intent[]} */
const intents = ["fail", "drain", "repair", "lift"];

/** A mirror as seen from one place: laid out, surveyed for the chosen tree, and with what is chosen looked up. */
export class Scene {
  /**
   * @param {import("../model/mirror.js").Mirror} mirror @param {Place} place
   * @param {Scene | undefined} earlier Lends its layout, and its survey if that still holds.
   * @param {Extent | undefined} extent What to make a new layout from.
   */
  constructor(mirror, place, earlier, extent) {
    this.place = place;
    this.topology = mirror.topology;
    this.trees = mirror.trees;
    this.revision = mirror.cursor?.revision;
    this.tree = mirror.trees.get(place.tree);
    this.partner = this.partnerOf(this.tree);

    const kin = earlier?.topology === this.topology ? earlier : undefined;
    const same = kin?.revision === this.revision && kin?.tree === this.tree ? kin : undefined;
    /** @type {Layout} */
    this.layout = kin?.layout ?? new Layout(this.topology, extent);
    if (!same) this.layout.update();
    /** @type {import("../model/survey.js").Survey} */
    this.survey = same?.survey ?? survey(this.topology, this.tree);
    /** @type {Link[]} */
    this.failed = same?.failed ?? [...this.topology.links].filter((link) => link.down);
    /** Those that the map shows among nodes with a position, although they have none. @type {Node[]} */
    this.guessed = same?.guessed
      ?? (this.layout.arrangement === "automatic" ? [] : [...this.topology.nodes.values()].filter((n) => !n.position));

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

  /** The chosen node, or the chosen links. @returns {Api.Held[]} */
  get chosen() {
    return this.node ? [this.node] : this.links;
  }

  /** All that hold any of what is chosen down. */
  get causes() {
    return [...new Set(this.chosen.flatMap((held) => held.causes))].sort();
  }

  get isDown() {
    return this.chosen.every((held) => held.down);
  }

  /** @returns {Intent | undefined} */
  get intent() {
    const { whatif } = this.place;
    if (whatif === "1" && this.chosen.length > 0) return this.isDown ? "repair" : "fail";
    return intents.find((intent) => intent === whatif);
  }

  /** What carries the intent out; nothing where that is done already. @returns {Api.Event[]} */
  get events() {
    const { node, selector, intent, place } = this;
    if (intent === "fail" || intent === "drain") {
      const failure = node ? { failNode: { id: node.id } } : { failLink: selector };
      return this.isDown ? [] : [{ ...failure, cause: intent === "drain" ? "drain" : "" }];
    }

    const restore = node ? { restoreNode: { id: node.id } } : { restoreLink: selector };
    return this.causes.filter((cause) => intent === "repair" || (intent === "lift" && cause === place.cause))
      .map((cause) => ({ ...restore, cause }));
  }

  /** The other tree of a live-live pair. @param {Tree | undefined} tree */
  partnerOf(tree) {
    return tree && [...this.trees.values()].find((other) => other.name === tree.first || other.first === tree.name);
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
