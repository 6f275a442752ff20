import { causeOf, Daemon } from "../shared/daemon.js";

const seconds = 5;

/** One search for a better tree. It commits nothing: its result is a proposal, which the user may apply. */
export class Optimization {
  /** @type {OptimizationReport["steps"]} */ steps = [];
  /** @type {Api.Progress | undefined} */ last;
  isRunning = true;
  error = "";
  /** The revision that the mirror had when the result came. */ revision = 0;
  #stop = new AbortController();

  /**
   * @param {import("./session.js").Session} session @param {import("../model/tree.js").Tree} tree
   * @param {string} proposal An earlier one, to see what it would do now; empty to search.
   */
  constructor(session, tree, proposal) {
    this.tree = tree;
    void this.#run(session, proposal);
  }

  /** What the proposal would change, once there is one. */
  get deltas() {
    return this.last?.proposal ? this.last.trees : undefined;
  }

  stop() {
    this.#stop.abort();
  }

  /** @param {import("./session.js").Session} session @param {string} proposal */
  async #run({ daemon, mirror, changed }, proposal) {
    const body = { tree: this.tree.name, seconds, dryRun: true, propose: true, proposal };
    try {
      /** @type {AsyncGenerator<Api.Progress>} */
      const steps = daemon.stream(Daemon.pathOf(mirror.network.name, "optimize"), { body, signal: this.#stop.signal });
      for await (const step of steps) {
        this.steps.push({ time: Date.now(), cost: (this.last = step).bestCost });
        this.revision = Number(mirror.cursor?.revision);
        changed(false);
      }
    } catch (error) {
      this.error = causeOf(error);
    }

    this.isRunning = false;
    changed(true);
  }
}
