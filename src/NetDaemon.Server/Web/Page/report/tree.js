import { isAttached, isWaiting } from "../model/tree.js";
import { placeOfLinks } from "../shared/place.js";

/** @import { Node } from "../model/topology.js" */
/** @import { Tree } from "../model/tree.js" */
/** @import { Session } from "../worker/session.js" */

// Enough for all the strings of a large wind farm.
const clustersShown = 40;

/** @param {import("../model/survey.js").Cluster} cluster @param {import("../model/names.js").Names} names */
export const clusterOf = ({ gate, load, colour }, names) => ({ gate: names.node(gate.id), load, colour });

/** A new reason alone sends no delta, so the node knows better if it is down. @param {Node} node @param {Tree} tree */
export function reasonOf(node, tree) {
  const [placement, down] = [tree.placements.get(node.id), "UNATTACHED_REASON_NODE_DOWN"];
  return !isWaiting(placement) ? "" : node.down ? down : placement?.reason === down ? "" : placement?.reason ?? "";
}

/** @param {Session} session @param {Tree} tree @returns {TreeReport} */
export function treeOf({ scene: { survey, topology: { names }, partner }, pager }, tree) {
  const { name, traits, capacity, upkeep, summary, placements, bandwidth, priority, lists } = tree;
  const { byRoot = {}, pinned = [], ...limits } = tree.constraints;
  const idle = /** @type {Role[]} */ (["waiting", "down", "drained"]).flatMap((role) => survey.byRole.get(role) ?? []);
  const clusters = survey.clusters.toSorted((one, other) => other.load - one.load);
  const [first, second] = tree.first ? [partner ?? tree, tree] : [tree, partner ?? tree];

  // Demands have six decimals, and their sum here is not exact.
  const spare = clusters.map(({ load }) => capacity - load).filter((room) => room > 5e-7);
  return {
    name, traits, capacity, upkeep, summary, bandwidth, priority, samples: tree.figures.samples,
    pair: partner && { first: first.name, second: second.name, kind: second.traits.name, partner: partner.name },
    objective: { label: tree.objectiveLabel, value: tree.objectiveIn(summary), isCost: tree.isObjectiveCost },
    receivers: tree.servesAll ? undefined : {
      served: [...lists.Receivers].filter((id) => isAttached(placements.get(id))).length,
      all: lists.Receivers.size,
      relays: [...placements.keys()].filter((id) => !tree.serves(id)).length,
    },
    constraints: {
      ...limits, ...tree.limits,
      byRoot: pager.some("roots", Object.entries(byRoot), ([root, own]) => ({ root: names.node(root), limits: own })),
      pins: pager.some("pins", pinned, (ends) => ({ place: placeOfLinks({ ends }), name: names.ends(ends) })),
    },
    clusters: pager.some("clusters", clusters, (cluster) => clusterOf(cluster, names), { few: clustersShown }),
    fullest: clusters[0]?.load ?? 0,
    room: { clusters: spare.length, demand: spare.reduce((sum, room) => sum + room, 0) },
    waiting: pager.some("waiting", idle.filter(({ id }) => placements.has(id)), (node) =>
      ({ node: names.node(node.id), reason: reasonOf(node, tree) })),
  };
}
