import { causeOf, Daemon } from "../shared/daemon.js";
import { stored } from "./storage.js";

const pollMs = 2000;
const patienceMs = 15_000;

/** The daemon's networks, and what the user's token may do. It asks again every two seconds. */
export class Directory {
  /** Missing until the daemon has listed them. @type {Api.NetworkStatus[] | undefined} */ networks;
  /** @type {Api.Caller | undefined} */ caller;
  /** Why the last attempt failed, if it did. */ trouble = "";
  #token = stored("sessionStorage", "token");
  #timer = 0;
  #attempts = 0;
  daemon = new Daemon(this.#token.get());

  /** @param {() => string} network The one that is looked at. @param {() => void} changed */
  constructor(network, changed) {
    this.network = network;
    this.changed = changed;
  }

  /** @param {string} token */
  useToken(token) {
    this.#token.set(token);
    [this.daemon, this.caller, this.networks] = [new Daemon(token), undefined, undefined];
    this.changed();
    void this.refresh();
  }

  async refresh() {
    clearTimeout(this.#timer);
    const [attempt, { daemon }, signal] = [++this.#attempts, this, AbortSignal.timeout(patienceMs)];
    let news;
    try {
      // This is answered for anyone, so a missing token is no failed request.
      /** @type {Api.Caller} */
      const caller = await daemon.ask("caller.json", { query: { network: this.network() }, signal });
      /** @type {{ networks?: Api.NetworkStatus[] }} */
      const { networks } = caller.known ? await daemon.ask("v1/networks", { signal }) : {};
      news = { caller, networks, trouble: "" };
    } catch (error) {
      news = { trouble: causeOf(error) };
    }

    if (attempt !== this.#attempts) return;
    this.#timer = setTimeout(() => this.refresh(), document.hidden ? 5 * pollMs : pollMs);
    Object.assign(this, news).changed();
  }
}
