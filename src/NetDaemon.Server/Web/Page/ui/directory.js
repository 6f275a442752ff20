import { causeOf, Daemon } from "../shared/daemon.js";
import { stored } from "./storage.js";

const pollMs = 2000;
const patienceMs = 15_000;

/** The daemon's networks, and what the user's token may do. It asks again every two seconds. */
export class Directory {
  /** Missing until the daemon has listed them. @type {Api.NetworkStatus[] | undefined} */ networks;
  /** @type {Api.Caller | undefined} */ caller;
  /** Why the last attempt failed, if it did. */ trouble = "";
  /** Whether `caller` is still that of the token before. */ isChecking = false;
  /** @type {Set<string>} */ #seen = new Set();
  #token = stored("sessionStorage", "token");
  #timer = 0;
  #attempts = 0;
  daemon = new Daemon(this.#token.get());

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  /** @param {string} token */
  useToken(token) {
    this.#token.set(token);
    [this.daemon, this.networks, this.isChecking] = [new Daemon(token), undefined, true];
    this.#seen.clear();
    this.changed();
    void this.refresh();
  }

  /** Whether a network, or a tree of it, has ever been listed. @param {string} network */
  hasSeen(network, tree = "") {
    return this.#seen.has(`${network}/${tree}`);
  }

  async refresh() {
    clearTimeout(this.#timer);
    const [attempt, { daemon }, signal] = [++this.#attempts, this, AbortSignal.timeout(patienceMs)];
    let news;
    try {
      // This is answered for anyone, so a missing token is no failed request.
      /** @type {Api.Caller} */
      const caller = await daemon.ask("caller.json", { signal });
      /** @type {{ networks?: Api.NetworkStatus[] }} */
      const { networks } = caller.known ? await daemon.ask("v1/networks", { signal }) : {};
      news = { caller, networks, trouble: "", isChecking: false };
    } catch (error) {
      news = { trouble: causeOf(error) };
    }

    if (attempt !== this.#attempts) return;
    this.#timer = setTimeout(() => this.refresh(), document.hidden ? 5 * pollMs : pollMs);
    for (const { network, trees } of news.networks ?? []) {
      for (const tree of ["", ...Object.keys(trees)]) this.#seen.add(`${network.name}/${tree}`);
    }

    Object.assign(this, news).changed();
  }
}
