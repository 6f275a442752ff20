import { subjectOf } from "../model/events.js";
import { isNearlyFull } from "./questions.js";

const mostWeakPoints = 50;
const mostSubjects = 200;

/**
 * What the map points out: a preview, or else a past revision, or else what Optimize proposes.
 * @param {import("./session.js").Session} session @returns {import("../paint/marks.js").Marks}
 */
export function marksOf({ scene, questions, chosenRevision: past, optimization }) {
  const { node, to, tree, partner, topology, intent } = scene;
  const [preview, points] = [questions.preview.answer.value, questions.weak.answer.value?.points ?? []];
  const ownOf = (/** @type {Api.Delta[]} */ deltas) => deltas.find((delta) => delta.tree === tree?.name);
  const proposed = optimization?.deltas;
  const delta = past ? ownOf(past.deltas) ?? past.deltas[0] : ownOf(preview?.trees ?? proposed ?? []);
  const ways = to
    ? [questions.capacity.answer.value?.answers[0].path?.nodes]
    : [tree, partner].map((one) => node && one?.wayToRoot(node.id));

  /** @param {import("../model/topology.js").Subject[]} subjects */
  const found = (subjects) => ({
    nodes: scene.nodesOf(subjects.flatMap((subject) => subject.node?.id ?? [])),
    links: subjects.flatMap((subject) => (subject.link ? scene.linksOf(subject.link) : [])),
  });
  return {
    ...(past
      ? found(past.events.slice(0, mostSubjects).map(subjectOf))
      : { nodes: [node ?? [], to ?? []].flat(), links: scene.links }),
    ways: preview ? [] : ways.map((way) => scene.nodesOf(way ?? [])),
    changes: preview ?? past ?? proposed ? delta?.changes ?? [] : undefined,
    fails: intent === "fail" || intent === "drain",
    full: (questions.fullest.answer.value?.directions ?? []).filter(isNearlyFull)
      .flatMap((use) => topology.select({ id: use.link })),
    weak: found(points.slice(0, mostWeakPoints)),
    homes: (questions.homes.answer.value?.placements ?? []).map((home) => scene.nodesOf([home.node, home.parent])),
  };
}
