/** Runs a job soon after it is asked for, but leaves the thread free for at least as long as the job takes. */
export class Pacer {
  #lastEnd = 0;
  #lastDuration = 0;
  #due = Infinity;
  #timer = 0;

  /** @param {() => void} job */
  constructor(job) {
    this.job = job;
  }

  /** For what the user waits for. */
  now() {
    this.#runAt(this.#lastEnd + 8);
  }

  /** For news from the daemon, which may never stop coming. */
  soon() {
    this.#runAt(this.#lastEnd + Math.max(200, 2 * this.#lastDuration));
  }

  /** @param {number} time */
  #runAt(time) {
    if (time >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = time;
    this.#timer = setTimeout(() => {
      const started = performance.now();
      this.#due = Infinity;
      this.job();
      this.#lastEnd = performance.now();
      this.#lastDuration = this.#lastEnd - started;
    }, time - performance.now());
  }
}
