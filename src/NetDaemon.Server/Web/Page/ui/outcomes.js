import { Code, Refusal } from "../shared/daemon.js";
import { stored } from "./storage.js";

/**
 * `text` is the cause of a refusal or of a doubt, or the revision that was made.
 * @typedef {{ subject: string, network: string, state: "pending" | "applied" | "refused" | "unknown", text: string }}
 *   Outcome
 */

/** These say nothing of whether a write was made. */
const doubtful = [Code.cancelled, Code.unknown, Code.deadlineExceeded, Code.internal, Code.unavailable];

/** @param {Outcome} outcome */
const isOpen = ({ state }) => state === "pending" || state === "unknown";

/** What became of the user's changes. One that is in doubt stays until it is dismissed, even across a reload. */
export class Outcomes {
  #store = stored("sessionStorage", "outcomes");
  /** @type {Outcome[]} */
  all = JSON.parse(this.#store.get() || "[]").map((/** @type {Outcome} */ one) => ({ ...one, state: "unknown" }));

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  get isPending() {
    return this.all.some(({ state }) => state === "pending");
  }

  /**
   * Follows one write to its end.
   * @param {string} subject @param {string} network @param {Promise<{ revision?: string }>} write
   */
  async follow(subject, network, write) {
    /** @type {Outcome} */
    const outcome = { subject, network, state: "pending", text: "No answer came." };
    this.#keep([...this.all.filter(isOpen), outcome]);
    try {
      Object.assign(outcome, { text: (await write).revision, state: "applied" });
    } catch (error) {
      const refusal = error instanceof Refusal ? error : undefined;
      outcome.state = refusal && !doubtful.includes(refusal.code) ? "refused" : "unknown";
      outcome.text = refusal?.message ?? outcome.text;
    }

    this.#keep(this.all);
    return outcome.state;
  }

  /** @param {Outcome} outcome */
  dismiss(outcome) {
    this.#keep(this.all.filter((other) => other !== outcome));
  }

  dismissSettled() {
    this.all = this.all.filter(isOpen);
  }

  /** @param {Outcome[]} all */
  #keep(all) {
    this.all = all;
    this.#store.set(JSON.stringify(all.filter(isOpen)));
    this.changed();
  }
}
