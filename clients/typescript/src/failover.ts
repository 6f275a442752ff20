import { setTimeout as sleep } from "node:timers/promises";
import type { Credentials } from "./credentials.js";
import { NeverSentError, UnavailableError } from "./errors.js";

export type Retry = "if never sent" | "patiently" | "forever";

const firstPauseMs = 25;
const longestPauseMs = 1000;

/** Repeats a failed attempt at the next address, after a pause that grows and has jitter. */
export class Failover {
  readonly #addresses: URL[];
  #current = 0;

  constructor(
    addresses: readonly string[],
    readonly credentials: Credentials,
    readonly patienceMs: number,
    readonly silenceMs: number,
  ) {
    if (addresses.length === 0 || !addresses.every((address) => /^https?:\/\//.test(address))) {
      throw new TypeError("Give one or more addresses like http://127.0.0.1:7411.");
    }
    if (!(silenceMs > 0 && silenceMs < 2 ** 31)) {
      throw new RangeError("silenceMs must be more than 0, and fit a timer.");
    }
    this.#addresses = addresses.map((address) => new URL(address));
  }

  async run<T>(retry: Retry, signal: AbortSignal, attempt: (address: URL) => Promise<T>): Promise<T> {
    let giveUpAt = Infinity;
    for (let failures = 1; ; failures++) {
      signal.throwIfAborted();
      const index = this.#current;
      try {
        return await attempt(this.#addresses[index]!);
      } catch (error) {
        if (!(error instanceof UnavailableError)) {
          throw error;
        }

        // Calls that fail together move on once.
        if (this.#current === index) {
          this.#current = (index + 1) % this.#addresses.length;
        }
        giveUpAt = Math.min(giveUpAt, performance.now() + this.patienceMs);
        const isSafe = retry !== "if never sent" || error instanceof NeverSentError;
        const isLate = retry !== "forever" && failures >= this.#addresses.length && performance.now() >= giveUpAt;
        if (!isSafe || isLate) {
          throw new UnavailableError(error.message);
        }
      }
      const pauseMs = Math.min(firstPauseMs * 2 ** (failures - 1), longestPauseMs) * (1 + Math.random());
      await sleep(pauseMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }
}
