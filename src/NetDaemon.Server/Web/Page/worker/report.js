import { isAttached, isMove, isWaiting } from "../model/tree.js";
import { roles } from "../shared/glyphs.js";
import { placeOfLinks, placeOfNode } from "../shared/place.js";
import { basisOf } from "../shared/preview.js";
import { nameOfLinks } from "./news.js";
import { isNearlyFull } from "./questions.js";

/** @import { Link, Node } from "../model/topology.js" */
/** @import { Tree } from "../model/tree.js" */
/** @import { Scene } from "./scene.js" */

const [few, many] = [12, 60];

/** @template T, U @param {T[]} all @param {number} most @param {(item: T) => U} convert @returns {Some<U>} */
const some = (all, most, convert) => ({ first: all.slice(0, most).map(convert), count: all.length });

/** @template T, U @param {Answer<T>} answer @param {(value: T) => U} convert @returns {Answer<U>} */
const converted = ({ value, error }, convert) => ({ value: value && convert(value), error });

/**
 * Boils a scene down to what the panels show.
 * @param {Scene} scene @param {import("./questions.js").Questions} questions
 * @returns {Omit<PageReport, "connection" | "entries">}
 */
export function reportOf(scene, questions) {
  const { topology, tree, node, survey } = scene;
  const named = (/** @type {string} */ id) => topology.named(id);
  const linkOf = (/** @type {Link} */ link) => ({ ...link, a: named(link.a.id), b: named(link.b.id) });
  const clusterOf = (/** @type {import("../model/survey.js").Cluster} */ { gate, load, colour }) =>
    ({ gate: named(gate.id), load, colour });

  /** @param {Api.Constraints} constraints @returns {ConstraintsReport} */
  const constraintsOf = ({ byRoot = {}, pinned = [], ...limits }) => ({
    ...limits,
    byRoot: some(Object.entries(byRoot), few, ([root, own]) => ({ root: named(root), limits: own })),
    pins: some(pinned, few, ({ a, b }) => ({ a: named(a), b: named(b) })),
  });

  /** @param {Tree} tree @returns {TreeReport} */
  function treeOf(tree) {
    const { name, traits, weight, capacity, upkeep, summary, samples, placements, bandwidth, priority } = tree;
    const idle = [...(survey.byRole.get("waiting") ?? []), ...(survey.byRole.get("down") ?? [])];
    return {
      name, traits, weight, capacity, upkeep, summary, samples, bandwidth, priority,
      constraints: constraintsOf(tree.constraints),
      clusters: some(survey.clusters.toSorted((one, other) => other.load - one.load), few, clusterOf),
      waiting: some(idle.filter(({ id }) => placements.has(id)), few, ({ id }) => named(id)),
    };
  }

  /** @param {Node} node @returns {NodeReport} */
  function nodeOf(node) {
    const { id, demand, position, down, cluster } = node;
    const others = [...scene.trees.values()].filter((other) => other !== tree && other.placements.has(id));
    const labels = Object.entries(node.labels).slice(0, many).map(([key, text]) => [key, text.slice(0, 1000)]);
    return {
      ...named(id), demand, position, down, labels: Object.fromEntries(labels), cluster: cluster && clusterOf(cluster),
      links: some([...node.links], few, linkOf),
      standings: some(tree ? [tree, ...others] : others, few, (tree) => {
        const [way, placement] = [tree.wayToRoot(id), tree.placements.get(id)];
        return {
          tree: tree.name, role: tree.roleOf(node), way: some(way, many, named),
          root: way.slice(-1).map(named)[0],
          // A new reason alone sends no delta, so the topology knows better who is down.
          reason: isWaiting(placement) ? reasonOf(node, placement?.reason ?? "") : "",
          blockedBy: node.down ? "" : placement?.blockedBy ?? "",
        };
      }),
    };
  }

  /** @param {Api.Delta} delta @returns {Effect} */
  function effectOf({ tree: name, changes, summary }) {
    const tree = scene.trees.get(name);
    const others = changes.filter((change) => change.node !== node?.id);
    const nodeIn = (/** @type {Api.Placement} */ change) => named(change.node);
    const waited = (/** @type {Api.Placement} */ change) => isWaiting(tree?.placements.get(change.node));
    return {
      tree: name,
      costChange: Number(summary?.cost) - Number(tree?.summary.cost),
      moved: some(others.filter(isMove), few, (change) => ({ node: nodeIn(change), parent: named(change.parent) })),
      cutOff: some(others.filter((change) => isWaiting(change) && !waited(change)), few, nodeIn),
      served: some(changes.filter((change) => isAttached(change) && waited(change)), few, nodeIn),
    };
  }

  /** @param {Api.WeakPoint} point @returns {Weakness} */
  const weaknessOf = ({ link = {}, node, nodes, demand }) => (node
    ? { place: { ...placeOfNode(node.id), whatif: "1" }, name: named(node.id).name, nodes, demand }
    : { place: placeOfLinks(link), name: nameOfLinks(link, topology), nodes, demand });

  /** @param {Api.LinkUse} answer @returns {Some<UseReport>} */
  const usesOf = ({ directions, total }) => ({
    ...some(directions, few, (use) => ({
      place: placeOfLinks({ id: use.link }), from: named(use.from), to: named(use.to), reserved: use.reserved,
      capacity: Number(use.capacity), isNearlyFull: isNearlyFull(use), holders: some(use.holders, many, (one) => one),
    })),
    count: total,
  });

  const { hasReservations, onlyLink } = scene;
  const shown = roles.filter((role) => survey.byRole.has(role) && (tree || role !== "member")).reverse();
  const chosenFirst = (/** @type {Api.Delta} */ delta) => (delta.tree === tree?.name ? 0 : 1);
  return {
    place: scene.place, revision: scene.revision, nodes: topology.nodes.size, links: topology.declared.size,
    arrangement: scene.layout.arrangement,
    legend: scene.failed.length > 0 ? [...shown, "failed"] : shown,
    tree: tree && treeOf(tree),
    node: node && nodeOf(node),
    chosenLinks: some(scene.links, few, linkOf),
    holds: some(scene.holds, many, (hold) => hold),
    whatIf: converted(questions.preview.answer, (preview) => ({
      events: scene.events, basis: basisOf(preview, scene.history), omitted: preview.changesOmitted,
      effects: some(preview.trees.toSorted((one, other) => chosenFirst(one) - chosenFirst(other)), few, effectOf),
    })),
    path: scene.place.to && !scene.to
      ? { error: `There is no node ${scene.place.to}.` }
      : converted(questions.capacity.answer, ({ answers: [{ connected, value, path }] }) =>
        ({ connected, capacity: value, way: some(path?.nodes ?? [], many, named) })),
    weak: converted(questions.weak.answer, ({ points, total }) => ({ ...some(points, few, weaknessOf), count: total })),
    fullest: hasReservations ? converted(questions.fullest.answer, usesOf) : undefined,
    linkUse: hasReservations && onlyLink ? converted(questions.linkUse.answer, usesOf) : undefined,
    agents: converted(questions.agents.answer, ({ agents, revision }) => ({
      total: agents.length, revision: Number(revision),
      behind: some(agents.filter(({ state, silent }) => silent || state !== "AGENT_STATE_CURRENT"), few, (one) => one),
    })),
  };
}

/** @param {Node} node @param {string} given */
function reasonOf(node, given) {
  const down = "UNATTACHED_REASON_NODE_DOWN";
  return node.down ? down : given === down ? "" : given;
}
