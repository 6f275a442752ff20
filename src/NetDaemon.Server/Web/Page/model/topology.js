import { nameOf, Names } from "./names.js";

/**
 * @typedef {object} Node
 * @property {string} id
 * @property {number} demand
 * @property {Api.Position | undefined} position
 * @property {Record<string, string>} labels
 * @property {string} folded What a search compares, which it fills in when it first needs it.
 * @property {boolean} down
 * @property {string[]} causes All that hold it down, the one without a name too. A link's are the same.
 * @property {Set<Link>} links
 * @property {number} x Where the layout has put it; NaN until then.
 * @property {number} y
 * @property {Role} role Its part in the chosen tree, which the survey fills in, as it does the next two.
 * @property {Node | undefined} parent
 * @property {import("./survey.js").Cluster | undefined} cluster
 */

/** @typedef {Omit<Api.Link, "a" | "b"> & { a: Node, b: Node }} Link An implicit one has an empty id. */
/** @typedef {{ node?: Api.NodeSelector, link?: Api.LinkSelector }} Subject */

const earthRadius = 6371.0088;

/** Whether it still works, and is only kept free for maintenance. @param {Api.Held} held */
export const isDrained = ({ causes }) => causes.length === 1 && causes[0] === "drain";

/** @param {Api.Held} held */
export const stateOf = (held) => (!held.down ? "up" : isDrained(held) ? "drained" : "down");

/** @param {Link} link @param {Node} node */
export const otherEnd = (link, node) => (link.a === node ? link.b : link.a);

/** @param {Node} a @param {Node} b @returns {Link} */
export const implicitLink = (a, b) =>
  ({ id: "", a, b, directed: false, weights: {}, tags: [], down: false, causes: [] });

/** Shared by all that is up. A list of causes is replaced, and never changed. @type {string[]} */
const noCauses = [];

/** What holds a new node or link down. @param {Api.Held} given @returns {Api.Held} */
export const heldAs = ({ down, causes = noCauses }) => (causes.length > 0
  ? { down: true, causes: [...new Set(causes)].sort() }
  : { down, causes: down ? [""] : noCauses });

/** A network's nodes and links. Of a mesh's implicit links it holds the failed ones only. */
export class Topology {
  /** @type {Map<string, Node>} */ nodes = new Map();
  /** @type {Map<string, Link>} */ declared = new Map();
  /** @type {Set<Link>} */ links = new Set();
  /** Those that the layout has yet to see. @type {Set<Node>} */ unplaced = new Set();
  /** @type {Names} */ names = new Names(this);

  /** @param {Api.Network} network */
  constructor(network) {
    this.isMesh = network.mesh;
    this.isSphere = network.geometry === "GEOMETRY_SPHERE";
  }

  /** @param {string} id An id that the daemon has vouched for. */
  node(id) {
    const node = this.nodes.get(id);
    if (!node) throw new Error(`The page has lost track of node ${id}.`);
    return node;
  }

  /** @param {Api.Node} given */
  addNode(given) {
    const [{ id, demand = 1, position, labels }, { down, causes }] = [given, heldAs(given)];
    /** @type {Node} */
    const node = {
      id, demand, position, labels, folded: "", down, causes, links: new Set(), x: NaN, y: NaN,
      role: "outside", parent: undefined, cluster: undefined,
    };
    this.nodes.set(id, node);
    this.unplaced.add(node);
    this.names.count(node, 1);
  }

  /** @param {Node} node @param {Record<string, string>} labels */
  relabel(node, labels) {
    this.names.count(node, -1);
    this.names.count(Object.assign(node, { labels, folded: "" }), 1);
  }

  /** @param {Node} node */
  removeNode(node) {
    node.links.forEach((link) => this.removeLink(link));
    this.nodes.delete(node.id);
    this.unplaced.delete(node);
    this.names.count(node, -1);
    this.names.rememberNode(node.id, nameOf(node));
  }

  /** @param {Link} link */
  addLink(link) {
    if (link.id) this.declared.set(link.id, link);
    this.links.add(link);
    for (const end of [link.a, link.b]) {
      // Its first link tells where a node without a position belongs.
      if (end.links.add(link).size === 1 && !end.position) this.unplaced.add(end);
    }
  }

  /** @param {Link} link */
  removeLink(link) {
    this.declared.delete(link.id);
    this.names.rememberLink(link.id, link.a.id, link.b.id);
    for (const links of [this.links, link.a.links, link.b.links]) links.delete(link);
  }

  /** The links that it holds and a selector matches. @param {Api.LinkSelector} selector @returns {Link[]} */
  select({ id, ends, tag }) {
    if (tag !== undefined) return [...this.links].filter((link) => link.tags.includes(tag));
    if (!ends) return [this.declared.get(id ?? "") ?? []].flat();

    const [a, b] = [this.nodes.get(ends.a), this.nodes.get(ends.b)];
    if (!a || !b) return [];
    const [lesser, greater] = a.links.size < b.links.size ? [a, b] : [b, a];
    return [...lesser.links].filter((link) => otherEnd(link, lesser) === greater);
  }

  /** What it holds of a subject. @param {Subject} subject @returns {(Node | Link)[]} */
  find({ node, link }) {
    return link ? this.select(link) : [(node && this.nodes.get(node.id)) ?? []].flat();
  }

  /** The cost of a link that is given none. @param {Node} a @param {Node} b */
  distance({ position: a }, { position: b }) {
    if (!a || !b) return 1;
    if (!this.isSphere) return Math.hypot(a.x - b.x, a.y - b.y);

    const radians = Math.PI / 180;
    const haversine = (/** @type {number} */ degrees) => Math.sin((degrees * radians) / 2) ** 2;
    const chord = haversine(a.y - b.y) + Math.cos(a.y * radians) * Math.cos(b.y * radians) * haversine(a.x - b.x);
    return 2 * earthRadius * Math.asin(Math.min(1, Math.sqrt(chord)));
  }
}
