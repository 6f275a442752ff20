import { changesIn } from "../model/changes.js";

/** @import { Scene } from "../worker/scene.js" */
/** @import { Session } from "../worker/session.js" */
/** @typedef {{ deltas: Api.Delta[], events: Api.Event[] }} Request */

/**
 * The chosen tree's delta comes first, and then those that cut off the most.
 * @param {Scene} scene @param {Request} request
 */
export function inOrder({ place, trees }, { deltas, events }) {
  const weightOf = (/** @type {Api.Delta} */ delta) =>
    (delta.tree === place.tree ? Infinity : changesIn(delta, events, trees.get(delta.tree)).cutOff.length);
  return deltas.toSorted((one, other) => weightOf(other) - weightOf(one));
}

/** @param {Scene} scene @param {Request} request @returns {WhatIf["harm"]} */
export function harmOf({ trees }, { deltas, events }) {
  const cutOff = deltas.map((delta) => changesIn(delta, events, trees.get(delta.tree)).cutOff);
  return { nodes: new Set(cutOff.flat().map(({ node }) => node)).size, trees: cutOff.filter((one) => one[0]).length };
}

/**
 * What some deltas do to their trees.
 * @param {Session} session @param {string} key Tells these lists from others.
 * @param {Request} request @param {number} before The revision that it builds on.
 */
export function effectsOf({ scene, pager }, key, { deltas, events }, before) {
  const { names } = scene.topology;
  return pager.some(key, inOrder(scene, { deltas, events }), (delta) => {
    const tree = scene.trees.get(delta.tree);
    const [changes, partner] = [changesIn(delta, events, tree), scene.partnerOf(tree)];
    /** @param {keyof typeof changes} list */
    const nodes = (list) => pager.some(`${key} ${delta.tree} ${list}`, changes[list], ({ node }) => names.node(node));
    /** @type {Effect} */
    const effect = {
      tree: delta.tree,
      fate: delta.spec ? "created" : delta.deleted ? "deleted" : "changed",
      shifts: tree && !delta.deleted ? shiftsOf(tree, tree.figures.at(before), delta) : [],
      moved: pager.some(`${key} ${delta.tree} moved`, changes.moved, (move) =>
        ({ node: names.node(move.node), from: names.node(move.previousParent), to: names.node(move.parent) })),
      cutOff: nodes("cutOff"), served: nodes("served"), newRelays: nodes("newRelays"), dropped: nodes("dropped"),
      calmPartner: deltas.some((other) => other.tree === partner?.name) ? undefined : partner?.name,
    };
    return effect;
  }, { few: 4 });
}

/** @param {import("../model/tree.js").Tree} tree @param {Api.Summary | undefined} before @param {Api.Delta} delta */
function shiftsOf(tree, before, { summary, changes }) {
  /** @param {string} label @param {(summary: Api.Summary) => number} read @returns {Shift[]} */
  const shift = (label, read) => (summary ? [{ label, before: before && read(before), after: read(summary) }] : []);
  return [
    shift(tree.objectiveLabel, (one) => tree.objectiveIn(one)),
    tree.isObjectiveCost ? [] : shift("Cost", (one) => Number(one.cost)),
    // Where the changes were too many to list, this is all that is known of them.
    changes.length > 0 ? [] : shift("Waiting nodes", (one) => one.unattached),
  ].flat();
}
