import { causeOf } from "../shared/daemon.js";

/**
 * `more` is the part of the query that says how much is wanted. Where the answer comes in pages, `list` names its list.
 * @typedef {{ path: string, query?: Record<string, string>, body?: object, more?: Record<string, number>,
 *   list?: string }} Request
 */

/**
 * A question to the daemon that is asked again as its answer ages, but never for more than a tenth of the time.
 * @template T
 */
export class Question {
  /** @type {Answer<T>} */ answer = {};
  #key = "";
  #size = "";
  /** @type {string | number} */ #version = "";
  #restUntil = 0;
  #asking = new AbortController();

  /** @param {import("../shared/daemon.js").Daemon} daemon @param {() => void} answered */
  constructor(daemon, answered, shortestRestMs = 1500) {
    this.daemon = daemon;
    this.answered = answered;
    this.shortestRestMs = shortestRestMs;
  }

  /**
   * Says what is wanted now. Another request drops the old answer at once; another version or size keeps it meanwhile.
   * @param {Request | false | undefined} request @param {string | number} version
   */
  pose(request, version) {
    const [key, size] = request ? [JSON.stringify({ ...request, more: 0 }), JSON.stringify(request.more)] : ["", ""];
    if (key !== this.#key || size !== this.#size) {
      this.#asking.abort();
      [this.answer, this.#key, this.#size, this.#restUntil] = [key === this.#key ? this.answer : {}, key, size, 0];
    } else if (version === this.#version && !this.answer.error) return;

    if (request && performance.now() >= this.#restUntil) {
      this.#version = version;
      void this.#ask(request);
    }
  }

  /** @param {Request} request */
  async #ask(request) {
    const [started, { signal }] = [performance.now(), (this.#asking = new AbortController())];
    this.#restUntil = Infinity;
    const answer = await this.#read(request, signal).then((value) => ({ value }), (why) => ({ error: causeOf(why) }));
    if (signal.aborted) return;

    const now = performance.now();
    this.#restUntil = now + Math.max(this.shortestRestMs, Math.min(30_000, 9 * (now - started)));
    this.answer = answer;
    this.answered();
  }

  /** @param {Request} request @param {AbortSignal} signal @returns {Promise<T>} */
  async #read({ path, query, body, more, list }, signal) {
    const ask = (/** @type {object} */ page) => this.daemon.ask(path, { query: { ...query, ...page }, body, signal });
    const whole = await ask({ ...more });
    while (list && whole.nextPageToken && whole[list].length < Number(more?.pageSize)) {
      const page = await ask({ ...more, pageToken: whole.nextPageToken });
      Object.assign(whole, page, { [list]: whole[list].concat(page[list]) });
    }

    return whole;
  }
}
