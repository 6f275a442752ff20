import { causeOf, Daemon, Refusal } from "../shared/daemon.js";
import { applyPreviewed } from "../shared/preview.js";

const optimizeSeconds = 5;

/** @typedef {{ network: string, tree: string, steps: (Api.Progress & { time: number })[], error: string }} Run */

/** The two things that the page can change. */
export class Actions {
  /** The last run of Optimize. @type {Run | undefined} */ run;
  /** Set while it goes on. @type {AbortController | undefined} */ optimizing;
  isApplying = false;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {Api.Event[]} events @param {Basis} [basis] The preview that was shown, if any. */
  async apply(events, basis) {
    const { app } = this;
    const [{ daemon }, { network }] = [app.directory, app.place];
    this.isApplying = true;
    app.render();
    try {
      /** @type {{ revision: string }} */
      const { revision } = await (basis
        ? applyPreviewed(daemon, network, events, basis)
        : daemon.ask(Daemon.pathOf(network, "apply"), { body: { events } }));
      app.go({ ...app.place, whatif: "" });
      app.announce(`Applied as revision ${revision}.`);
    } catch (error) {
      app.announce(error instanceof Refusal ? error.message : "No answer came, so it may or may not be applied.");
    }

    this.isApplying = false;
    app.render();
  }

  async optimize() {
    const { app } = this;
    const { network, tree } = app.shown;
    /** @type {Run} */
    const run = (this.run = { network, tree, steps: [], error: "" });
    const { signal } = (this.optimizing = new AbortController());
    app.render();
    try {
      /** @type {AsyncGenerator<Api.Progress>} */
      const steps = app.directory.daemon
        .stream(Daemon.pathOf(network, "optimize"), { body: { tree, seconds: optimizeSeconds }, signal });
      for await (const step of steps) {
        run.steps.push({ ...step, time: Date.now() });
        app.render();
      }
    } catch (error) {
      run.error = signal.aborted ? "Stopped." : causeOf(error);
    }

    this.optimizing = undefined;
    app.render();
  }
}
