import { causeOf, Code, Daemon, Refusal } from "../shared/daemon.js";

// The daemon sends a heartbeat after five seconds of silence.
const silenceMs = 12_000;
const [firstPauseMs, longestPauseMs] = [250, 3000];

/** Keeps a mirror up to date until it is stopped, and resumes from its cursor after any break. */
export class Watch {
  /** If not, it only catches up every few seconds: a browser has six connections to a host for all its tabs. */
  staysOpen = true;
  #isStopped = false;
  #mayResume = true;
  #pauseMs = firstPauseMs;
  #attempt = new AbortController();

  /**
   * @param {Daemon} daemon @param {import("../model/mirror.js").Mirror} mirror
   * @param {{ updated(parts: Api.Update[]): void, broke(cause: string): void }} listener
   */
  constructor(daemon, mirror, listener) {
    this.daemon = daemon;
    this.mirror = mirror;
    this.listener = listener;
    void this.#run();
  }

  stop() {
    this.#isStopped = true;
    this.#attempt.abort();
  }

  async #run() {
    while (!this.#isStopped) {
      const attempt = (this.#attempt = new AbortController());
      try {
        await this.#follow(attempt);
        this.#pauseMs = longestPauseMs;
      } catch (error) {
        if (this.#isStopped) return;
        if (error instanceof Refusal && error.code !== Code.unavailable) this.#pauseMs = longestPauseMs;
        this.listener.broke(attempt.signal.aborted ? "The daemon has fallen silent." : causeOf(error));
      }

      attempt.abort();
      await new Promise((resume) => setTimeout(resume, this.#pauseMs));
      this.#pauseMs = Math.min(2 * this.#pauseMs, longestPauseMs);
    }
  }

  /** Returns only to give the connection up. @param {AbortController} attempt */
  async #follow(attempt) {
    const after = this.#mayResume && this.mirror.cursor;
    const query = {
      includeEvents: "true", withCauses: "true",
      ...(after && { "after.history": after.history, "after.revision": after.revision }),
    };
    const path = Daemon.pathOf(this.mirror.network.name, "watch");
    /** @type {AsyncGenerator<Api.WatchResponse>} */
    const responses = this.daemon.stream(path, { query, signal: attempt.signal });
    /** @type {Api.Update[]} */
    const parts = [];
    let [timer, hasCaughtUp] = [setTimeout(() => attempt.abort(), silenceMs), false];
    for await (const { history, updates } of responses) {
      clearTimeout(timer);
      if (this.#isStopped) return;
      for (const update of updates) {
        parts.push(update);
        hasCaughtUp ||= update.reset || update.heartbeat;
        if (!update.more) this.#install(history, parts.splice(0));
      }

      if (hasCaughtUp && parts.length === 0 && !this.staysOpen) return;
      timer = setTimeout(() => attempt.abort(), silenceMs);
    }

    throw new Refusal({ code: Code.unavailable, message: "The daemon ended the stream." });
  }

  /** @param {string} history @param {Api.Update[]} parts */
  #install(history, parts) {
    // Should the mirror fail halfway, only a snapshot can put it right.
    this.#mayResume = false;
    this.mirror.install(history, parts);
    [this.#mayResume, this.#pauseMs] = [true, firstPauseMs];
    this.listener.updated(parts);
  }
}
