import { turn } from "../layout/mercator.js";
import { nameOf } from "../model/names.js";
import { implicitLink, isDrained } from "../model/topology.js";
import { glyphs } from "../shared/glyphs.js";
import { placeOfLink, placeOfNode } from "../shared/place.js";

/** @import { Link, Node } from "../model/topology.js" */
/** @import { Scene } from "./scene.js" */

/** @param {Scene} scene @param {Node} node @returns {Hit} */
export function hitOn({ tree, topology, layout }, node) {
  const notes = [
    tree || node.down ? glyphs[node.role].name : "Node",
    nameOf(node) !== node.id && !topology.names.suffixOf(node) && `id ${node.id}`,
    !node.position && layout.arrangement !== "automatic" && "no position",
  ];
  const { name: title } = topology.names.node(node.id);
  return { place: placeOfNode(node.id), title, note: notes.filter(Boolean).join(" · ") };
}

/**
 * A plain scan is quick enough, and needs no upkeep.
 * @param {Point} point @param {import("../model/topology.js").Topology} topology @param {number} reach
 */
export function nearestTo(point, topology, reach) {
  /** @type {Node | undefined} */ let nearest;
  let least = reach ** 2;
  for (const node of topology.nodes.values()) {
    const distance = (node.x - point.x) ** 2 + (node.y - point.y) ** 2;
    if (distance < least) [nearest, least] = [node, distance];
  }

  return nearest;
}

/**
 * The node nearest to a point, or else the nearest link.
 * @param {Scene} scene @param {Point} point @param {number} reach
 * @returns {Hit | undefined}
 */
export function pick(scene, point, reach) {
  const { topology, tree } = scene;
  const nearestNode = nearestTo(point, topology, reach);
  if (nearestNode) return hitOn(scene, nearestNode);

  /** @type {Link | undefined} */ let nearestLink;
  let least = reach ** 2;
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
    place: { ...placeOfLink(nearestLink), whatif: nearestLink.down ? "repair" : "fail" },
    title: topology.names.link(nearestLink),
    note: nearestLink.down
      ? `${isDrained(nearestLink) ? "Drained" : "Failed"} link · click to preview its return`
      : "Link · click to preview its failure",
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
