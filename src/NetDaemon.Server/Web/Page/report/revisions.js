import { changesIn } from "../model/changes.js";
import { subjectOf } from "../model/events.js";
import { placeOfLinks, placeOfNode } from "../shared/place.js";
import { counted, figure } from "../shared/words.js";
import { effectsOf, inOrder } from "./effects.js";
import { describe, describeEventless } from "./event-words.js";

/** @import { Revision } from "../worker/log.js" */
/** @import { Session } from "../worker/session.js" */

// An entry is a summary, and a click on it shows all.
const [mostTrees, mostNames] = [3, 3];

/** @param {Session} session @returns {LogReport} */
export function logOf(session) {
  const { log, listedThrough: through } = session;
  const entries = log.pageOf(through).flatMap((number) => log.revisions.get(number) ?? [])
    .map((revision) => entryOf(revision, session.scene));
  return { entries, through, oldest: log.oldest, isReading: log.isReading, error: log.error };
}

/** @param {Session} session @returns {Answer<RevisionReport>} */
export function chosenRevisionOf(session) {
  const { scene, log, pager, chosenRevision: chosen } = session;
  const number = Number(scene.place.revision);
  if (!Number.isInteger(number) || number < 1 || number > Number(scene.revision)) {
    return { error: "The network has no such revision." };
  }

  if (!chosen) return { error: number < log.oldest ? "The daemon no longer keeps this revision." : log.error };

  const { revision, time, author, isLoad, events } = chosen;
  const lines = pager.some(`revision ${revision}`, events.length > 0 ? events : [undefined], (event) => {
    if (!event) return describeEventless(chosen);
    const { node, link } = subjectOf(event);
    const place = node ? placeOfNode(node.id) : link && placeOfLinks(link);
    return { ...describe(event, chosen, scene.topology.names), place };
  });
  const effects = effectsOf(session, `effects ${revision}`, chosen, revision - 1);
  return { value: { revision, time, author, isLoad, lines, effects } };
}

/** @param {Revision} revision @param {import("../worker/scene.js").Scene} scene @returns {Entry} */
function entryOf(revision, scene) {
  const [{ events, time, author }, { topology: { names }, trees }] = [revision, scene];
  const { text, tone } = events.length > 0 ? describe(events[0], revision, names) : describeEventless(revision);

  /** @param {Api.Placement[]} changes @param {string} verb */
  function clause(changes, verb) {
    const named = changes.slice(0, changes.length > mostNames ? mostNames - 1 : mostNames);
    const others = changes.length > named.length ? ` and ${figure(changes.length - named.length)} others` : "";
    return named.length > 0 ? `${named.map(({ node }) => names.node(node).name).join(", ")}${others} ${verb}` : [];
  }

  const effects = inOrder(scene, revision).map((delta) => {
    const { cutOff, moved, served } = changesIn(delta, events, trees.get(delta.tree));
    const lost = cutOff[0]?.previousParent ? "cut off" : "left waiting";
    const clauses = [clause(cutOff, lost), clause(moved, "moved"), delta.spec ? [] : clause(served, "attached")];
    return { tree: delta.tree, text: clauses.flat().join("; ") };
  }).filter((effect) => effect.text);
  const rest = effects.length > mostTrees ? effects.splice(mostTrees - 1) : [];
  if (rest.length > 0) effects.push({ tree: counted(rest.length, "other tree"), text: "changed" });

  const further = events.length > 1 ? `, and ${counted(events.length - 1, "other event")}` : "";
  return { revision: revision.revision, time, author, text: text + further, tone, effects };
}
