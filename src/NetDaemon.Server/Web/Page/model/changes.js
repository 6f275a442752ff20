import { isAttached, isWaiting } from "./tree.js";

/** @typedef {Record<"moved" | "cutOff" | "served" | "newRelays" | "dropped", Api.Placement[]>} Changes */

/** @type {WeakMap<Api.Delta, Changes>} */
const sorted = new WeakMap();

/** One delta for each tree, where a large one came in parts. @param {Api.Delta[]} parts @returns {Api.Delta[]} */
export function joined(parts) {
  /** @type {Map<string, Api.Delta[]>} */
  const byTree = new Map();
  for (const part of parts) if (!byTree.get(part.tree)?.push(part)) byTree.set(part.tree, [part]);
  return [...byTree.values()].map((own) =>
    (own.length === 1 ? own[0] : Object.assign({}, ...own, { changes: own.flatMap((part) => part.changes) })));
}

/**
 * A delta's changes by what they mean. That a node goes when it fails, or comes when it joins, is no news.
 * @param {Api.Delta} delta @param {Api.Event[]} events @param {import("./tree.js").Tree | undefined} tree
 */
export function changesIn(delta, events, tree) {
  const known = sorted.get(delta);
  if (known) return known;

  const gone = new Set(events.map((event) => (event.failNode ?? event.leave)?.id));
  const come = new Set(events.map((event) => event.join?.node.id));

  // Where a tree takes a new root, its old one gets a parent without having waited. Its former children give it away.
  const formerParents = new Set(tree?.traits.traffic === "both" ? delta.changes.map((one) => one.previousParent) : []);
  /** @type {Changes} */
  const changes = { moved: [], cutOff: [], served: [], newRelays: [], dropped: [] };
  for (const change of delta.changes) {
    const { node, parent, previousParent } = change;
    if (gone.has(node)) continue;
    if (isWaiting(change)) changes.cutOff.push(change);
    else if (!isAttached(change)) changes.dropped.push(change);
    else if (previousParent || formerParents.has(node)) changes.moved.push(change);
    else if (tree && parent && !tree.serves(node)) changes.newRelays.push(change);
    else if (!come.has(node)) changes.served.push(change);
  }

  sorted.set(delta, changes);
  return changes;
}
