/** @import { Backstage } from "../worker/backstage.js" */

/** The page's end of its worker. */
export class BackstageLink {
  #worker = new Worker(new URL("../worker/main.js", import.meta.url), { type: "module" });
  /** @type {Map<number, (result: never) => void>} */ #waiting = new Map();
  #calls = 0;

  /** @param {Audience} page @param {(cause: string) => void} failed */
  constructor(page, failed) {
    this.#worker.onerror = (event) => failed(event.message || "Its worker did not start.");
    this.#worker.onmessage = ({ data }) => {
      if (data.report) return page.report(data.report);
      if (data.frame) return page.frame(data.frame);
      this.#waiting.get(data.call)?.(/** @type {never} */ (data.result));
      this.#waiting.delete(data.call);
    };
  }

  /**
   * @template {"visit" | "recall" | "look" | "pick" | "search" | "reveal" | "optimize"} Method
   * @param {Method} method @param {Parameters<Backstage[Method]>} values
   * @returns {Promise<ReturnType<Backstage[Method]>>}
   */
  call(method, ...values) {
    const call = ++this.#calls;
    this.#worker.postMessage({ call, method, values });
    return new Promise((resolve) => this.#waiting.set(call, resolve));
  }
}
