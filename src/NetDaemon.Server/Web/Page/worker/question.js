import { causeOf } from "../shared/daemon.js";

const shortestRestMs = 1500;

/**
 * A question to the daemon that is asked again as its answer ages, but never for more than a tenth of the time.
 * @template T
 */
export class Question {
  /** @type {Answer<T>} */ answer = {};
  #key = "";
  /** @type {string | number} */ #version = "";
  #restUntil = 0;
  #asking = new AbortController();

  /** @param {import("../shared/daemon.js").Daemon} daemon @param {() => void} answered */
  constructor(daemon, answered) {
    this.daemon = daemon;
    this.answered = answered;
  }

  /**
   * Says what is wanted now. Another request drops the old answer at once; another version keeps it meanwhile.
   * @param {{ path: string, query?: Record<string, string>, body?: object } | undefined} request
   * @param {string | number} version
   */
  pose(request, version) {
    const key = request ? JSON.stringify(request) : "";
    if (key !== this.#key) {
      this.#asking.abort();
      [this.#key, this.answer, this.#restUntil] = [key, {}, 0];
    } else if (version === this.#version && !this.answer.error) return;

    if (request && performance.now() >= this.#restUntil) {
      this.#version = version;
      void this.#ask(request);
    }
  }

  /** @param {{ path: string }} request */
  async #ask({ path, ...call }) {
    const [started, { signal }] = [performance.now(), (this.#asking = new AbortController())];
    this.#restUntil = Infinity;
    const answer = await this.daemon.ask(path, { ...call, signal })
      .then((value) => ({ value: /** @type {T} */ (value) }), (error) => ({ error: causeOf(error) }));
    if (signal.aborted) return;

    const now = performance.now();
    this.#restUntil = now + Math.max(shortestRestMs, Math.min(30_000, 9 * (now - started)));
    this.answer = answer;
    this.answered();
  }
}
