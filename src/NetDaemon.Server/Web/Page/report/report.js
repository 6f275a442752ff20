import { isDrained } from "../model/topology.js";
import { roles } from "../shared/glyphs.js";
import { placeOfNode } from "../shared/place.js";
import { isNearlyFull } from "../worker/questions.js";
import { answersOf } from "./answers.js";
import { chosenOf, targetOf } from "./chosen.js";
import { effectsOf } from "./effects.js";
import { chosenRevisionOf, logOf } from "./revisions.js";
import { treeOf } from "./tree.js";

/** @import { Session } from "../worker/session.js" */

/** Boils a session down to what the panels show. @param {Session} session @returns {PageReport} */
export function reportOf(session) {
  const { scene, connection } = session;
  const { place, revision, topology, tree } = scene;
  return {
    place, connection, revision, nodes: topology.nodes.size, links: topology.declared.size,
    arrangement: scene.layout.arrangement, withoutPosition: scene.guessed.length, legend: legendOf(session),
    tree: tree && treeOf(session, tree), down: downOf(session), optimization: optimizationOf(session),
    chosen: chosenOf(session), chosenRevision: chosenRevisionOf(session), log: logOf(session),
    ...answersOf(session),
  };
}

/** Which marks the map has now. @param {Session} session @returns {PageReport["legend"]} */
function legendOf({ scene: { survey, tree, failed, topology }, questions, optimization, chosenRevision }) {
  const lines = {
    failed: failed.some((link) => !isDrained(link)),
    drained: failed.some(isDrained),
    [tree ? "spare" : "plain"]: topology.declared.size,
    pinned: tree?.constraints.pinned?.length,
    home: questions.homes.answer.value?.total,
    full: questions.fullest.answer.value?.directions.some(isNearlyFull),
    [chosenRevision ? "did" : "would"]: chosenRevision?.deltas.length ?? questions.preview.answer.value
      ?? optimization?.deltas,
    weak: questions.weak.answer.value?.total,
  };
  return {
    roles: roles.filter((role) => survey.byRole.has(role) && (tree || role !== "member")).reverse(),
    lines: Object.keys(lines).filter((line) => lines[line]),
  };
}

/** @param {Session} session @returns {PageReport["down"]} */
function downOf({ scene: { survey: { byRole }, failed, topology: { names } }, pager }) {
  return pager.some("down", [...byRole.get("down") ?? [], ...byRole.get("drained") ?? [], ...failed], (held) => ({
    ...("a" in held ? targetOf(held, names) : { place: placeOfNode(held.id), name: names.node(held.id).name }),
    causes: held.causes,
  }), { few: 6 });
}

/** @param {Session} session @returns {OptimizationReport | undefined} */
function optimizationOf(session) {
  if (!session.optimization) return undefined;
  const { steps, last, isRunning, error, deltas = [], revision, tree } = session.optimization;
  return {
    steps, isRunning, error, last: last && { ...last, trees: [] },
    effects: effectsOf(session, "proposal", { deltas, events: [] }, revision),
    isOutdated: tree.figures.at(revision) !== tree.summary,
  };
}
