/** @import { Link, Node, Topology } from "./topology.js" */

const mostFormer = 20_000;

/** What people call a node. @param {Pick<Node, "id" | "labels">} node */
export const nameOf = ({ id, labels }) => (labels.label || labels.name || id).slice(0, 256);

/** @template T @param {Map<string, T>} map @param {string} key @param {T} value */
function remember(map, key, value) {
  if (map.set(key, value).size > mostFormer) map.delete(map.keys().next().value ?? "");
}

/** Names that tell a topology's nodes and links apart, and that outlast them. */
export class Names {
  /** How many nodes have each name. @type {Map<string, number>} */ #uses = new Map();
  /** @type {Map<string, string>} */ #formerNodes = new Map();
  /** @type {Map<string, { a: string, b: string }>} */ #formerLinks = new Map();

  /** @param {Topology} topology */
  constructor(topology) {
    this.topology = topology;
  }

  /** @param {Node} node @param {1 | -1} change Whether it takes its name, or gives it up. */
  count(node, change) {
    const name = nameOf(node);
    const uses = (this.#uses.get(name) ?? 0) + change;
    if (uses > 0) this.#uses.set(name, uses);
    else this.#uses.delete(name);
  }

  /** @param {string} id @param {string} name */
  rememberNode(id, name) {
    if (name !== id) remember(this.#formerNodes, id, name);
  }

  /** @param {string} id @param {string} a @param {string} b */
  rememberLink(id, a, b) {
    if (id) remember(this.#formerLinks, id, { a, b });
  }

  /** What follows a node's name where another has the same: its id. @param {Node} node */
  suffixOf = (node) => (nameOf(node) !== node.id && Number(this.#uses.get(nameOf(node))) > 1 ? ` (${node.id})` : "");

  /** @param {string} id @returns {Named} */
  node = (id) => {
    const [node, former] = [this.topology.nodes.get(id), this.#formerNodes.get(id)];
    if (node) return { id, name: nameOf(node) + this.suffixOf(node) };
    return { id, name: former && this.#uses.has(former) ? `${former} (${id})` : former ?? id };
  };

  /** With its id where it has a parallel one. @param {Link} link @param {string} [ends] What stands for its ends. */
  link({ id, a, b, directed }, ends = this.ends({ a: a.id, b: b.id }, directed)) {
    return id && this.topology.select({ ends: { a: a.id, b: b.id } }).length > 1 ? `${ends} (${id})` : ends;
  }

  /** @param {{ a: string, b: string }} ends */
  ends = ({ a, b }, directed = false) => `${this.node(a).name} ${directed ? "→" : "–"} ${this.node(b).name}`;

  /** @param {Api.LinkSelector} selector */
  links({ id = "", ends = this.#formerLinks.get(id), tag }) {
    if (tag !== undefined) return `Links tagged ${tag.slice(0, 256)}`;
    const link = this.topology.declared.get(id);
    return link ? this.link(link) : ends ? this.ends(ends) : `Link ${id}`;
  }
}
