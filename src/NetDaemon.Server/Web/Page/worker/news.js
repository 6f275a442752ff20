import { isMove } from "../model/tree.js";

/** @import { Mirror } from "../model/mirror.js" */
/** @import { Topology } from "../model/topology.js" */

const mostEntries = 30;
const mostPulses = 200;
const pulseKeptMs = 3000;

/** What has happened lately: the last revisions in words, and the nodes to highlight. */
export class News {
  /** The latest first. @type {Entry[]} */ entries = [];
  /** By node; a pulse has no time until it is first shown. @type {Map<string, number | undefined>} */
  #pulses = new Map();

  /** @param {Api.Update[]} parts @param {Mirror} mirror @param {string} tree The chosen one. */
  add(parts, { topology, trees }, tree) {
    const events = parts.flatMap((part) => part.events);
    const changes = parts.flatMap((part) => part.trees).flatMap((delta) => (delta.tree === tree ? delta.changes : []));
    const [text, tone] = events.length > 0
      ? describe(events[0], topology)
      : [describeEventless(trees.get(parts[0].trees[0]?.tree)), "plain"];
    const [further, moved] = [Math.max(0, events.length - 1), changes.filter(isMove).length];
    if (this.entries.unshift({ revision: parts[0].revision, text, tone, further, moved }) > mostEntries) {
      this.entries.pop();
    }

    const touched = events.slice(-mostPulses).flatMap((event) => event.join?.node ?? event.restoreNode ?? []);
    for (const id of [...touched.map(({ id }) => id), ...changes.slice(-mostPulses).map(({ node }) => node)]) {
      this.#pulses.delete(id);
      this.#pulses.set(id, undefined);
    }

    for (const oldest of this.#pulses.keys()) {
      if (this.#pulses.size <= mostPulses) break;
      this.#pulses.delete(oldest);
    }
  }

  /** @param {Topology} topology @returns {Pulse[]} */
  pulses(topology) {
    const now = Date.now();
    return [...this.#pulses].flatMap(([id, time = now]) => {
      const node = topology.nodes.get(id);
      if (!node || now - time > pulseKeptMs) {
        this.#pulses.delete(id);
        return [];
      }

      this.#pulses.set(id, time);
      const parent = node.parent && Math.abs(node.parent.x - node.x) < (topology.isSphere ? 180 : Infinity)
        ? { x: node.parent.x, y: node.parent.y }
        : undefined;
      return { at: { x: node.x, y: node.y }, parent, time };
    });
  }
}

/** @param {Api.LinkSelector} selector @param {Topology} topology */
export function nameOfLinks({ id = "", ends, tag }, topology) {
  if (tag !== undefined) return `Links tagged ${tag.slice(0, 256)}`;
  const link = topology.declared.get(id);
  const { a, b } = ends ?? { a: link?.a.id, b: link?.b.id };
  return a && b ? `${topology.named(a).name} – ${topology.named(b).name}` : id;
}

/** @param {import("../model/tree.js").Tree | undefined} changed */
function describeEventless(changed) {
  if (!changed) return "An empty request";
  const { name, upkeep } = changed;
  return upkeep?.revert || upkeep?.movesPerMinute ? `Upkeep of ${name}` : `Optimised ${name}`;
}

/** @param {{ spec: Api.Spec, mask: string }} update */
function describeUpdate({ spec, mask }) {
  const fields = mask.split(",").map((path) => path.replace(/^.*\./, "").replace(/[A-Z]/g, " $&").toLowerCase());
  return `Tree ${spec.name} updated: ${[...new Set(fields)].join(", ")}`;
}

/** @param {string} name @param {string} cause @returns {[text: string, tone: string]} */
const failure = (name, cause) =>
  (cause === "drain" ? [`${name} drained`, "plain"] : [`${name} failed${cause && `: ${cause}`}`, "bad"]);

/**
 * @param {string} name @param {string} cause @param {(Api.Held | undefined)[]} named
 * @returns {[text: string, tone: string]}
 */
function restore(name, cause, named) {
  const text = cause === "drain" ? `${name} undrained` : `${name} restored${cause && `: ${cause}`}`;
  return named.some((held) => held?.down) ? [`${text}, but still down`, "plain"] : [text, "good"];
}

/** @param {Api.Event} event @param {Topology} topology @returns {[text: string, tone: string]} */
function describe(event, topology) {
  const { cause = "" } = event;
  const node = (/** @type {Api.NodeSelector} */ { id }) => topology.named(id).name;
  const link = (/** @type {Api.LinkSelector} */ selector) => nameOfLinks(selector, topology);
  if (event.join) return [`${node(event.join.node)} joined`, "good"];
  if (event.leave) return [`${node(event.leave)} left`, "plain"];
  if (event.failNode) return failure(node(event.failNode), cause);
  if (event.restoreNode) return restore(node(event.restoreNode), cause, [topology.nodes.get(event.restoreNode.id)]);
  if (event.updateNode) return [`${node(event.updateNode.node)} updated`, "plain"];
  if (event.addLink) return [`${link({ ends: event.addLink })} added`, "good"];
  if (event.removeLink) return [`${link(event.removeLink)} removed`, "plain"];
  if (event.failLink) return failure(link(event.failLink), cause);
  if (event.restoreLink) return restore(link(event.restoreLink), cause, topology.select(event.restoreLink));
  if (event.updateLink) return [`${link({ id: event.updateLink.link.id })} updated`, "plain"];
  if (event.createTree) return [`Tree ${event.createTree.name} created`, "good"];
  if (event.updateTree) return [describeUpdate(event.updateTree), "plain"];
  if (event.deleteTree) return [`Tree ${event.deleteTree.name} deleted`, "plain"];
  return [`Members of ${event.updateMembers?.tree} changed`, "plain"];
}
