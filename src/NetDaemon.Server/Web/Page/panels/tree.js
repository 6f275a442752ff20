import { counted, figure, limit } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { chart } from "./chart.js";
import { answered, clusterRow, facts, linkTo, listOf, nodeList, writing } from "./parts.js";

/** @import { App } from "../ui/app.js" */

const longestSpanMs = 300_000;

/** @param {TreeReport} tree @returns {[string, string]} */
function objectiveOf({ traits, weight, capacity, summary }) {
  if (traits.hasClusters) return ["Capacity", limit(capacity)];
  return [traits.objectiveLabel.replace("{weight}", () => weight), limit(summary.objective)];
}

/** @param {TreeReport} tree */
function upkeepOf({ upkeep }) {
  const deeds = [
    upkeep?.revert ? `goes back ${figure(upkeep.revertSeconds ?? 10)} s after a repair` : [],
    upkeep?.movesPerMinute ? `improves with up to ${counted(upkeep.movesPerMinute, "move")} a minute` : [],
  ].flat();
  return deeds.length > 0 ? `It ${deeds.join(", and ")}.` : "It has no upkeep, so it does not go back after a repair.";
}

/** @param {App} app @param {TreeReport} tree */
export function treePanel(app, tree) {
  const { summary, samples } = tree;
  const { actions, place } = app;
  const now = Date.now();
  const start = Math.max(now - longestSpanMs, samples[0]?.time ?? now) - 1;
  const series = (/** @type {"cost" | "waiting"} */ key) => samples.map((at) => ({ time: at.time, value: at[key] }));
  const seconds = Math.ceil((now - start) / 1000);
  return h("section", { id: "tree" },
    h("div.heading", {}, h("h2.name", {}, tree.name), h("span.tag", {}, `${tree.traits.name} tree`)),
    facts("dl.figures", [
      ["Cost", figure(summary.cost)], objectiveOf(tree),
      ["Attached", figure(summary.attached)], ["Waiting", figure(summary.unattached)],
      tree.bandwidth > 0 && ["Bandwidth", figure(tree.bandwidth)],
      tree.bandwidth > 0 && ["Priority", String(tree.priority)],
      tree.upkeep?.revert && ["On a detour", figure(summary.detoured)],
    ]),
    h("p.note", { id: "upkeep" }, upkeepOf(tree)),
    chart("Cost", series("cost"), start, now, { tone: "accent" }),
    chart("Waiting nodes", series("waiting"), start, now, { tone: "warning", floor: 0 }),
    h("p.axis", {}, h("span", {}, seconds < 120 ? `${seconds} s ago` : `${Math.round(seconds / 60)} min ago`), "now"),
    h("div.buttons", {},
      !tree.traits.isExact && (actions.optimizing
        ? h("button", { onclick: () => actions.optimizing?.abort() }, "Stop")
        : h("button.primary", { onclick: () => actions.optimize(), ...writing(app) }, "Optimize")),
      h("button", { "aria-pressed": String(place.weak !== ""), onclick: () => app.toggle("weak") }, "Weak points")),
    actions.run?.network === place.network && actions.run.tree === tree.name
      && runOf(actions.run, actions.optimizing !== undefined));
}

/** @param {import("../ui/actions.js").Run} run @param {boolean} isRunning */
function runOf({ steps, error }, isRunning) {
  const last = steps.at(-1);
  if (error || !last) return h(error ? "p.error" : "p.note", {}, error || "Searching…");

  const saving = `${+(100 * (1 - last.bestCost / last.initialCost) || 0).toPrecision(2)}%`;
  const start = steps[0].time - 250;
  const points = [{ time: start, value: last.initialCost }, ...steps.map((at) => ({ ...at, value: at.bestCost }))];
  const outcome = isRunning ? `Searching: ${saving} cheaper so far.`
    : last.revision === undefined ? "No cheaper tree was found."
    : `${saving} cheaper, with ${counted(last.moves, "node")} moved.`;
  return h("div.inset", { id: "optimization" },
    chart("Best cost found", points, start, last.time + 250, { tone: "good" }),
    h("p", {}, outcome, last.lowerBound > 0 && h("span.note", {}, ` No tree costs under ${figure(last.lowerBound)}.`)));
}

/** @param {Place} place @param {Answer<Some<Weakness>>} weak */
export const weakPanel = (place, weak) => h("section", { id: "weak" },
  h("h2", {}, "Weak points"),
  answered(weak, (points) => [
    h("p.note", {}, points.count > 0 ? "What one failure would cut off:" : "No single failure cuts a node off."),
    listOf("ul.rows", points, (point) => [
      linkTo(place, point.place, point.name),
      h("span", {}, counted(point.nodes, "node"), point.demand !== point.nodes && `, demand ${figure(point.demand)}`),
    ]),
  ]));

/** @param {Place} place @param {TreeReport} tree */
export const waitingPanel = (place, { waiting }) => waiting.count > 0 && h("section", {},
  h("h2", {}, "Waiting"), nodeList(place, waiting));

/** @param {Place} place @param {TreeReport} tree */
export const clustersPanel = (place, { clusters, capacity }) => clusters.count > 0 && h("section", { id: "clusters" },
  h("div.heading", {}, h("h2", {}, "Clusters"), h("span.note", {}, "by gate, fullest first")),
  listOf("ul", clusters, (cluster) =>
    clusterRow(place, cluster, capacity, capacity < Infinity ? capacity : clusters.first[0].load)));
