import { Code, Daemon, Refusal } from "../shared/daemon.js";
import { isSamePlace } from "../shared/place.js";
import { applyPreviewed } from "../shared/preview.js";
import { Outcomes } from "./outcomes.js";

// A click so soon after a preview has changed was meant for the one before.
const readingMs = 1500;
const patienceMs = 60_000;

/** The two things that the page can change, each only as it was shown. */
export class Actions {
  /** @type {{ place: Place, digest: string, changedAt: number } | undefined} */ #shown;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.app = app;
    this.outcomes = new Outcomes(() => app.render());
  }

  /** Whether the preview has changed since it was opened. */
  get hasPreviewChanged() {
    return Boolean(this.#shown?.changedAt);
  }

  /** Sees each report that is shown. @param {PageReport} report */
  notice({ place, whatIf: { value } }) {
    const shown = this.#shown && isSamePlace(this.#shown.place, place) ? this.#shown : undefined;
    const digest = value ? JSON.stringify([value.events, value.basis.changes]) : shown?.digest;
    this.#shown = digest === shown?.digest || !digest ? shown : { place, digest, changedAt: shown ? Date.now() : 0 };
  }

  /** @param {string} subject @param {WhatIf} preview */
  async apply(subject, { events, basis }) {
    const { app } = this;
    const { place, directory: { daemon } } = app;
    const message = "The preview changed just before the click. Look at it again.";
    const write = Date.now() - (this.#shown?.changedAt ?? 0) < readingMs
      ? Promise.reject(new Refusal({ code: Code.aborted, message }))
      : applyPreviewed(daemon, place.network, events, basis);
    const state = await this.outcomes.follow(subject, place.network, write);
    if (state === "applied" && isSamePlace(place, app.place)) app.amend({ whatif: "", cause: "" });
  }

  /** @param {string} proposal Empty to search, or an earlier one to show it afresh. */
  optimize(proposal = "") {
    void this.app.backstage.call("optimize", proposal);
    this.app.attention.draw(["#optimization"], true);
  }

  discard() {
    void this.app.backstage.call("optimize", undefined);
  }

  /** @param {string} proposal */
  async applyProposal(proposal) {
    const { app } = this;
    const { place: { network, tree }, directory: { daemon } } = app;
    const call = { body: { tree, proposal }, signal: AbortSignal.timeout(patienceMs) };
    const write = daemon.ask(Daemon.pathOf(network, "optimize"), call);
    const state = await this.outcomes.follow(`Optimizing ${tree}`, network, write);
    if (app.report?.optimization?.last?.proposal !== proposal) return;
    if (state === "applied") this.discard();
    else if (state === "refused") this.optimize(proposal);
  }
}
