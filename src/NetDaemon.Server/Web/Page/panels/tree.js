import { counted, figure, limit, measure, shortReasons } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { chart } from "./chart.js";
import { listOf } from "./lists.js";
import { optimizationPanel } from "./optimization.js";
import { answered, clusterRow, facts, linkTo, nodeLink, panel } from "./parts.js";
import { hindranceNote, writeButton } from "./rights.js";

/** @import { App } from "../ui/app.js" */

const longestSpanMs = 300_000;

/** @param {TreeReport} tree */
function upkeepOf({ upkeep }) {
  const deeds = [
    upkeep?.revert ? `goes back ${figure(upkeep.revertSeconds ?? 10)} s after a repair` : [],
    upkeep?.movesPerMinute ? `improves with up to ${counted(upkeep.movesPerMinute, "move")} a minute` : [],
  ].flat();
  return deeds.length > 0 ? `It ${deeds.join(", and ")}.` : "It has no upkeep, so it does not go back after a repair.";
}

/** @param {TreeReport} tree */
function chartsOf({ samples, objective }) {
  const now = Date.now();
  const start = Math.max(now - longestSpanMs, samples[0]?.time ?? now) - 1;
  const series = (/** @type {"objective" | "waiting"} */ key) => samples.map((at) => ({ time: at.time, ...at[key] }));
  const seconds = Math.ceil((now - start) / 1000);
  return [
    chart(objective.label, series("objective"), start, now, { tone: "accent" }),
    chart("Waiting nodes", series("waiting"), start, now, { tone: "warning", floor: 0 }),
    h("p.axis", {}, h("span", {}, seconds < 120 ? `${seconds} s ago` : `${Math.round(seconds / 60)} min ago`), "now"),
  ];
}

/** @param {App} app @param {PageReport} report @param {TreeReport} tree */
export function treePanel(app, { optimization }, tree) {
  const { summary, objective, receivers, traits } = tree;
  return h("section", { id: "tree", tabindex: -1 },
    h("div.heading", {}, h("h2.name", {}, tree.name), h("span.tag", {}, `${traits.name} tree`)),
    facts("dl.figures", [
      [objective.label, measure(objective.value)],
      traits.hasClusters && ["Capacity", limit(tree.capacity)],
      !objective.isCost && ["Cost", figure(summary.cost)],
      receivers
        ? ["Receivers served", `${figure(receivers.served)} of ${figure(receivers.all)}`]
        : ["Attached", figure(summary.attached)],
      ["Waiting", figure(summary.unattached)],
      receivers && ["Relays", figure(receivers.relays)],
      tree.bandwidth > 0 && ["Bandwidth", figure(tree.bandwidth)],
      tree.bandwidth > 0 && ["Priority", String(tree.priority)],
      tree.upkeep?.revert && ["On a detour", figure(summary.detoured)],
    ]),
    h("p.note", { id: "upkeep" }, upkeepOf(tree)),
    chartsOf(tree),
    h("div.buttons", {},
      !traits.isExact
        && writeButton(app, "button.primary", "Optimize", () => app.actions.optimize(), optimization?.isRunning),
      h("button", { "aria-pressed": String(app.place.weak !== ""), onclick: () => app.toggleWeakPoints() },
        "Weak points")),
    !traits.isExact && hindranceNote(app, "optimize"),
    optimization && optimizationPanel(app, tree, optimization));
}

/** @param {Place} place @param {Answer<Some<Weakness>>} weak @param {boolean} isMesh */
export const weakPanel = (place, weak, isMesh) => panel("weak", "Weak points", "worst first",
  answered(weak, (points) => [
    h("p.note", {}, points.count === 0 ? "No single failure leaves a node without a path."
      : isMesh ? "What one failure would cut off until the daemon has repaired the tree. Click one to see the repair."
      : "What one failure would cut off for as long as it lasts, since no other path is left:"),
    listOf("ul.rows", points, (point) => [
      linkTo(place, point.place, point.name),
      h("span", {}, counted(point.nodes, "node"), point.demand !== point.nodes && `, demand ${figure(point.demand)}`,
        isMesh && " until the repair"),
    ]),
  ]));

/** @param {Place} place @param {TreeReport} tree */
export const waitingPanel = (place, { waiting }) => waiting.count > 0 && panel("waiting", "Waiting", "",
  listOf("ul.rows", waiting, ({ node, reason }) =>
    [nodeLink(place, node), h("span", {}, shortReasons[reason] ?? "no place found")]));

/** @param {Place} place @param {TreeReport} tree */
export function clustersPanel(place, { clusters, capacity, room, fullest }) {
  const spare = room.clusters === 0 ? `All ${figure(clusters.count)} are full.`
    : `${figure(room.clusters)} of ${figure(clusters.count)} with room, for a demand of ${figure(room.demand)} in all.`;
  return clusters.count > 0 && panel("clusters", "Clusters", "by gate, fullest first",
    capacity < Infinity && h("p.note", {}, spare),
    listOf("ul", clusters, (one) => clusterRow(place, one, capacity, capacity < Infinity ? capacity : fullest)));
}
