import { counted, figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { chart } from "./chart.js";
import { effectList } from "./effects.js";
import { hindranceNote, writeButton } from "./rights.js";

/** Serving comes before cost, so a better tree may cost more. @param {Api.Progress} found @param {string} label */
function gainOf({ initialCost, bestCost, initialAttached, attached }, label) {
  const share = `${figure(+(100 * Math.abs(1 - bestCost / initialCost)).toPrecision(2))}%`;
  if (attached <= initialAttached) return bestCost < initialCost ? `is ${share} cheaper` : "";

  const serving = `serves ${counted(attached - initialAttached, "more node")}`;
  if (bestCost <= initialCost) return bestCost < initialCost ? `${serving}, and is ${share} cheaper` : serving;
  return `${serving}, which adds ${figure(bestCost - initialCost)} to the ${label.toLowerCase()}`;
}

/** @param {import("../ui/app.js").App} app @param {TreeReport} tree @param {OptimizationReport} optimization */
export function optimizationPanel(app, { objective: { label } }, optimization) {
  const { steps, last, isRunning, error, effects, isOutdated } = optimization;
  const { actions, place } = app;
  const [gain, proposal] = [last && gainOf(last, label), !isRunning && !error && last?.proposal];
  const outcome = isRunning ? `Searching… ${gain ? `The best tree so far ${gain}.` : ""}`
    : proposal ? `The tree that was found ${gain || "is no dearer"}. Nothing has changed yet.`
    : "No better tree was found, and nothing has changed.";
  return h("div.inset", { id: "optimization", tabindex: -1 },
    h("div.heading", {}, h("h3", {}, "Optimize"), h("span.tag", {}, "preview")),
    error ? h("p.error", {}, error) : h("p", { "aria-busy": isRunning && "true" }, outcome,
      last && last.lowerBound > 0 && !isRunning
        && h("span.note", {}, ` No tree over the same nodes gets under ${figure(last.lowerBound)}.`)),
    isRunning && last && progressChart(`Best ${label.toLowerCase()}`, last.initialCost, steps),
    proposal && effectList(place, effects, "would", last?.changesOmitted),
    proposal && isOutdated
      && h("p.why", {}, "The tree has changed since. This is applied only if it still makes these very moves."),
    h("div.buttons.decision", {},
      proposal && writeButton(app, "button.primary", actions.outcomes.isPending ? "Applying…" : "Apply this tree",
        () => actions.applyProposal(proposal)),
      h("button", { onclick: () => actions.discard() }, isRunning ? "Stop" : proposal ? "Discard" : "Dismiss"),
      proposal && hindranceNote(app, "apply this")));
}

/** @param {string} title @param {number} initialCost @param {OptimizationReport["steps"]} steps */
function progressChart(title, initialCost, steps) {
  const start = steps[0].time - 250;
  const points = [{ time: start, cost: initialCost }, ...steps]
    .map(({ time, cost }) => ({ time, low: cost, high: cost, last: cost }));
  return chart(title, points, start, points[points.length - 1].time + 250, { tone: "good" });
}
