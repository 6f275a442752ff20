import { clusterColours } from "../shared/glyphs.js";
import { roleOfHeld } from "./tree.js";

/** @import { Node, Topology } from "./topology.js" */
/** @import { Tree } from "./tree.js" */

/** @typedef {Point & { gate: Node, load: number, size: number, colour: number }} Cluster The point is its centre. */
/** @typedef {{ clusters: Cluster[], byRole: Map<Role, Node[]> }} Survey */

// Beyond this, colours go by turns, since choosing them takes quadratic time.
const mostChosenColours = 1000;

/**
 * Marks each node with its role, parent and cluster in a tree, in linear time.
 * @param {Topology} topology @param {Tree | undefined} tree @returns {Survey}
 */
export function survey(topology, tree) {
  /** @type {Map<Role, Node[]>} */
  const byRole = new Map();
  for (const node of topology.nodes.values()) {
    const placement = tree?.placements.get(node.id);
    node.role = tree?.roleOf(node, placement) ?? roleOfHeld(node) ?? "member";
    node.parent = placement?.parent ? topology.nodes.get(placement.parent) : undefined;
    node.cluster = undefined;
    if (!byRole.get(node.role)?.push(node)) byRole.set(node.role, [node]);
  }

  const clusters = tree?.traits.hasClusters ? clustersOf(byRole.get("member") ?? []) : [];
  if (tree) tree.colours = colour(clusters, tree.colours);
  return { clusters, byRole };
}

/** @param {Node[]} members */
function clustersOf(members) {
  /** @type {Cluster[]} */ const clusters = [];
  /** @type {Node[]} */ const below = [];
  for (const member of members) {
    let top = member;
    for (; !top.cluster && top.parent?.parent; top = top.parent) below.push(top);
    if (!top.cluster) clusters.push((top.cluster = { gate: top, load: 0, size: 0, x: 0, y: 0, colour: 0 }));

    const { cluster } = top;
    for (let node = below.pop(); node; node = below.pop()) node.cluster = cluster;
    cluster.load += member.demand;
    cluster.size++;
    cluster.x += (member.x - cluster.x) / cluster.size;
    cluster.y += (member.y - cluster.y) / cluster.size;
  }

  return clusters;
}

/**
 * Gives each new cluster the colour whose nearest use is farthest away.
 * @param {Cluster[]} clusters @param {Map<string, number>} earlier
 */
function colour(clusters, earlier) {
  const coloured = clusters.filter((cluster) => (cluster.colour = earlier.get(cluster.gate.id) ?? -1) >= 0);
  for (const cluster of clusters.filter((cluster) => cluster.colour < 0)) {
    cluster.colour = coloured.length % clusterColours;
    if (clusters.length <= mostChosenColours) {
      const nearest = Array(clusterColours).fill(Infinity);
      for (const { x, y, colour } of coloured) {
        nearest[colour] = Math.min(nearest[colour], Math.hypot(x - cluster.x, y - cluster.y));
      }

      cluster.colour = nearest.indexOf(Math.max(...nearest));
    }

    coloured.push(cluster);
  }

  return new Map(clusters.map((cluster) => [cluster.gate.id, cluster.colour]));
}
