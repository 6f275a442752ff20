import { Mirror } from "../model/mirror.js";
import { Daemon } from "../shared/daemon.js";
import { allTraits } from "../shared/traits.js";
import { News } from "./news.js";
import { Questions } from "./questions.js";
import { reportOf } from "./report.js";
import { Scene } from "./scene.js";
import { Watch } from "./watch.js";

/** One network being followed. */
export class Session {
  news = new News();
  /** @type {Connection} */ #connection = { state: "loading", since: Date.now(), cause: "" };
  /** @type {Scene | undefined} */ #scene;

  /**
   * @param {Api.Network} network @param {string} token @param {Place} place
   * @param {(repaint: boolean) => void} changed
   */
  constructor(network, token, place, changed) {
    this.place = place;
    this.changed = changed;
    this.mirror = new Mirror(network, allTraits);
    this.daemon = new Daemon(token);
    this.questions = new Questions(this.daemon, changed);
    this.watch = new Watch(this.daemon, this.mirror, {
      updated: (parts) => this.#updated(parts), broke: (cause) => this.#broke(cause),
    });
  }

  /** Made when it is needed, so that a burst of revisions costs one survey. */
  get scene() {
    const { mirror, place } = this;
    const old = this.#scene;
    const holds = old?.place === place && old.topology === mirror.topology && old.revision === mirror.cursor?.revision;
    return holds ? old : (this.#scene = new Scene(mirror, place, old));
  }

  /** @returns {PageReport} */
  get report() {
    return { ...reportOf(this.scene, this.questions), connection: this.#connection, entries: this.news.entries };
  }

  /** Brings the questions up to date. */
  ask() {
    if (this.#connection.state === "live") this.questions.pose(this.scene);
    else this.questions.drop();
  }

  stop() {
    this.watch.stop();
    this.questions.drop();
  }

  /** @param {Api.Update[]} parts */
  #updated(parts) {
    const [{ reset, heartbeat }] = parts;
    if (reset) this.news = new News();
    else if (!heartbeat) this.news.add(parts, this.mirror, this.place.tree);
    this.#connection = { state: "live", since: Date.now(), cause: "" };
    this.changed(!heartbeat);
  }

  /** @param {string} cause */
  #broke(cause) {
    this.#connection = { ...this.#connection, state: "stale", cause };
    this.changed(false);
  }
}
