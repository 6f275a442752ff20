import { boundsOf } from "./bounds.js";
import { placeByStress } from "./stress.js";

/** @import { Node } from "../model/topology.js" */

/**
 * Lays each connected part out, with links about 1 long, and packs the parts in rows.
 * @param {Node[]} nodes @param {import("../model/topology.js").Link[]} links Those to other nodes do not count.
 */
export function placeAutomatically(nodes, links) {
  const around = new Map(nodes.map((node) => [node, /** @type {Node[]} */ ([])]));
  for (const { a, b } of links.filter(({ a, b }) => around.has(a) && around.has(b))) {
    around.get(a)?.push(b);
    around.get(b)?.push(a);
  }

  const neighboursOf = (/** @type {Node} */ node) => around.get(node) ?? [];
  const parts = partsOf(nodes, neighboursOf).sort((one, other) => other.length - one.length).map((part) => {
    if (part.length > 2) placeByStress(part, neighboursOf);
    else part.forEach((node, index) => Object.assign(node, { x: index, y: 0 }));
    layFlat(part);
    return { part, bounds: boundsOf(part) };
  });

  const area = parts.reduce((sum, { bounds }) => sum + (bounds.width + 1) * (bounds.height + 1), 0);
  const rowWidth = Math.max(Math.sqrt(area * 1.4), parts[0]?.bounds.width ?? 0);
  let [left, top, rowHeight] = [0, 0, 0];
  for (const { part, bounds } of parts) {
    if (left > 0 && left + bounds.width > rowWidth) [left, top, rowHeight] = [0, top + rowHeight + 1, 0];
    for (const node of part) [node.x, node.y] = [node.x - bounds.x + left, node.y - bounds.y + top];
    [left, rowHeight] = [left + bounds.width + 1, Math.max(rowHeight, bounds.height)];
  }
}

/** @param {Node[]} nodes @param {(node: Node) => Node[]} neighboursOf */
function partsOf(nodes, neighboursOf) {
  const [unseen, parts] = [new Set(nodes), /** @type {Node[][]} */ ([])];
  for (const first of unseen) {
    const part = [first];
    unseen.delete(first);
    for (const node of part) {
      for (const next of neighboursOf(node)) if (unseen.delete(next)) part.push(next);
    }

    parts.push(part);
  }

  return parts;
}

/** Turns a part so that its long axis lies across, as a screen's does. @param {Node[]} part */
function layFlat(part) {
  const mean = (/** @type {(node: Node) => number} */ term) =>
    part.reduce((sum, node) => sum + term(node), 0) / part.length;
  const [x, y] = [mean((node) => node.x), mean((node) => node.y)];
  const angle = Math.atan2(
    2 * mean((node) => (node.x - x) * (node.y - y)), mean((node) => (node.x - x) ** 2 - (node.y - y) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const node of part) [node.x, node.y] = [node.x * cos + node.y * sin, node.y * cos - node.x * sin];
}
