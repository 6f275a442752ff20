import { turn } from "../layout/mercator.js";
import { implicitLink, nameOf } from "../model/topology.js";
import { glyphs } from "../shared/glyphs.js";
import { placeOfLink, placeOfNode } from "../shared/place.js";

/** @import { Link, Node } from "../model/topology.js" */
/** @import { Scene } from "./scene.js" */

const mostFound = 8;

/** @param {Scene} scene @param {Node} node @returns {Hit} */
function hitOn(scene, node) {
  const [title, role] = [nameOf(node), scene.tree || node.down ? glyphs[node.role].name : "Node"];
  return { place: placeOfNode(node.id), title, note: title === node.id ? role : `${role} · id ${node.id}` };
}

/**
 * The node nearest to a point, or else the nearest link. A plain scan is quick enough, and needs no upkeep.
 * @param {Scene} scene @param {Point} point @param {number} reach
 * @returns {Hit | undefined}
 */
export function pick(scene, point, reach) {
  const { topology, tree } = scene;
  /** @type {Node | undefined} */ let nearestNode;
  /** @type {Link | undefined} */ let nearestLink;
  let least = reach ** 2;
  for (const node of topology.nodes.values()) {
    const distance = (node.x - point.x) ** 2 + (node.y - point.y) ** 2;
    if (distance < least) [nearestNode, least] = [node, distance];
  }

  if (nearestNode) return hitOn(scene, nearestNode);

  const wraps = scene.layout.arrangement === "map";
  /** @param {Node} a @param {Node} b */
  function isNearer(a, b) {
    const shift = wraps && Math.abs(a.x - b.x) > turn / 2 ? Math.sign(a.x - b.x) * turn : 0;
    const distance = Math.min(
      squaredDistance(point.x - a.x, point.y - a.y, b.x + shift - a.x, b.y - a.y),
      shift ? squaredDistance(point.x - b.x, point.y - b.y, a.x - shift - b.x, a.y - b.y) : Infinity);
    return distance < least * 0.999 && (least = distance) >= 0;
  }

  // Of parallel links, the tree's own comes first.
  for (const node of topology.nodes.values()) {
    if (node.parent && isNearer(node, node.parent)) {
      const id = tree?.placements.get(node.id)?.link ?? "";
      nearestLink = topology.declared.get(id) ?? implicitLink(node, node.parent);
    }
  }

  for (const link of topology.links) if (isNearer(link.a, link.b)) nearestLink = link;
  return nearestLink && {
    place: placeOfLink(nearestLink),
    title: `${nameOf(nearestLink.a)} – ${nameOf(nearestLink.b)}`,
    note: nearestLink.down ? "Failed link · click to preview its repair" : "Link · click to preview its failure",
  };
}

/**
 * From the point (x, y) to the line from the origin to (dx, dy).
 * @param {number} x @param {number} y @param {number} dx @param {number} dy
 */
function squaredDistance(x, y, dx, dy) {
  const along = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy) || 0));
  return (x - along * dx) ** 2 + (y - along * dy) ** 2;
}

/**
 * The nodes whose id or a label is the text, then starts with it, then holds it.
 * @param {Scene} scene @param {string} text
 */
export function search(scene, text) {
  const wanted = text.toLowerCase();
  const ranks = /** @type {Node[][]} */ ([[], [], [], []]);
  for (const node of scene.topology.nodes.values()) {
    const words = [node.id, ...Object.values(node.labels)].map((word) => word.toLowerCase());
    if (!words.some((word) => word.includes(wanted))) continue;
    const rank = node.id === text ? 0 : words.includes(wanted) ? 1 : words.some((w) => w.startsWith(wanted)) ? 2 : 3;
    if (ranks[rank].length < mostFound) ranks[rank].push(node);
  }

  return ranks.flat().slice(0, mostFound).map((node) => hitOn(scene, node));
}
