import { causeName, counted } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { effectList } from "./effects.js";
import { answered } from "./parts.js";
import { hindranceNote, writeButton } from "./rights.js";

/** @import { App } from "../ui/app.js" */

/** @type {Record<Intent, { title: string, button: string, subject: string }>} */
const wording = {
  fail: { title: "fails", button: "Apply the failure", subject: "Failing" },
  drain: { title: "is drained", button: "Apply the drain", subject: "Draining" },
  repair: { title: "returns", button: "Apply the repair", subject: "Restoring" },
  lift: { title: "loses a cause", button: "Lift the cause", subject: "Lifting a cause of" },
};

/** @param {App} app @param {Chosen} chosen */
export function whatIfButtons(app, { state, intent }) {
  const button = (/** @type {Intent} */ own, /** @type {string} */ name) => h("button", {
    key: own, "aria-pressed": String(own === intent), onclick: () => app.preview(own === intent ? "" : own),
  }, name);
  return state === "up"
    ? [button("fail", "What if it fails?"), button("drain", "Drain…")]
    : [button("repair", "What if it returns?")];
}

/** @param {App} app @param {PageReport} report @param {Chosen} chosen */
export function whatIfPanel(app, { place, whatIf }, chosen) {
  const { intent, state, causes } = chosen;
  if (!intent) return false;

  const cancel = h("button", { key: "cancel", onclick: () => app.preview("") }, "Cancel");
  return h("div.inset", { id: "what-if", tabindex: -1 },
    h("div.heading", {}, h("h4", {}, `If ${chosen.name} ${wording[intent].title}`),
      h("span.tag", {}, whatIf.value ? `preview at #${whatIf.value.basis.revision}` : "preview")),
    !chosen.hasDeed
      ? [h("p", {}, intent === "lift" ? "That cause does not hold it now." : `It is ${state} already.`),
        h("div.buttons", {}, cancel)]
      : answered(whatIf, (preview) => [
        intent === "drain" && h("p.note", {}, "A drain moves the trees off it while it still works."),
        intent === "repair" && causes.count > 1 && h("p.note", {}, `The repair lifts all ${causes.count} causes.`),
        intent === "lift" && h("p.note", {}, `This lifts ${causeName(place.cause)}.`,
          causes.count > 1 && " Other causes stay."),
        effectList(place, preview.effects, "would", preview.omitted),
        h("div.buttons.decision", { key: "decision" },
          app.actions.hasPreviewChanged && h("p.why", { role: "alert" }, "This preview has changed since it opened."),
          verdictOf(preview, intent === "fail" || intent === "drain"),
          applyButton(app, chosen.name, intent, preview), cancel, hindranceNote(app, "apply this")),
      ]));
}

/** It stays beside the button, and speaks for all trees, even those out of sight. @param {WhatIf} preview */
function verdictOf({ effects, harm, omitted }, isFailure = false) {
  if (effects.count === 0) return h("p", {}, isFailure && "Nobody would be cut off. ", "No tree would change.");
  if (harm.nodes > 0) {
    const where = effects.count > 1 && `, in ${harm.trees} of the ${effects.count} trees that change`;
    return h("p.error", {}, h("strong", {}, `This cuts off ${counted(harm.nodes, "node")}`, where, "."));
  }

  return isFailure && !omitted
    && h("p", {}, `Nobody would be cut off once the daemon has repaired the tree${effects.count > 1 ? "s" : ""}.`);
}

/** @param {App} app @param {string} name @param {Intent} intent @param {WhatIf} preview */
function applyButton(app, name, intent, preview) {
  const { button, subject } = wording[intent];
  const isForced = intent === "drain" && preview.harm.nodes > 0;
  const text = app.actions.outcomes.isPending ? "Applying…" : isForced ? "Drain all the same" : button;
  const tag = intent === "fail" || isForced ? "button.danger" : "button.primary";
  return writeButton(app, tag, text, () => app.actions.apply(`${subject} ${name}`, preview));
}
