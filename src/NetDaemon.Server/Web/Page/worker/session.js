import { Mirror } from "../model/mirror.js";
import { Daemon } from "../shared/daemon.js";
import { eventsKey, Pager } from "../shared/paging.js";
import { allTraits } from "../shared/traits.js";
import { Log } from "./log.js";
import { Optimization } from "./optimization.js";
import { Pulses } from "./pulses.js";
import { Questions } from "./questions.js";
import { Scene } from "./scene.js";
import { Watch } from "./watch.js";

/** One network being followed. */
export class Session {
  pager = new Pager(new Map());
  pulses = new Pulses();
  /** @type {Connection} */ connection = { state: "loading", since: Date.now(), cause: "" };
  /** The last frame's, and until then the address's. @type {Landmark | undefined} */ landmark;
  /** @type {Optimization | undefined} */ optimization;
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
    this.log = this.#newLog();
    this.watch = new Watch(this.daemon, this.mirror, {
      updated: (parts) => this.#updated(parts), broke: (cause) => this.#broke(cause),
    });
  }

  /** Made when it is needed, so that a burst of revisions costs one survey. */
  get scene() {
    const { mirror, place } = this;
    const old = this.#scene;
    const holds = old?.place === place && old.topology === mirror.topology && old.revision === mirror.cursor?.revision;
    return holds ? old : (this.#scene = new Scene(mirror, place, old, this.landmark));
  }

  get chosenRevision() {
    return this.log.revisions.get(Number(this.place.revision));
  }

  /** The latest revision on the page of the events that is shown. */
  get listedThrough() {
    return Math.min(this.pager.pages.get(eventsKey) ?? Infinity, Number(this.mirror.cursor?.revision ?? 0));
  }

  /** Brings all that depends on the place up to date. */
  ask() {
    if (this.optimization?.tree !== this.scene.tree) this.optimize(undefined);
    if (this.connection.state !== "live") return this.questions.drop();
    this.questions.pose(this.scene, this.pager);
    this.log.want([Number(this.place.revision)].filter(Number.isInteger), this.log.pageOf(this.listedThrough));
  }

  /** @param {string | undefined} proposal As for an `Optimization`; none to end the one that there is. */
  optimize(proposal) {
    const { tree } = this.scene;
    this.optimization?.stop();
    this.optimization = tree && proposal !== undefined ? new Optimization(this, tree, proposal) : undefined;
  }

  stop() {
    [this.watch, this.log, this.optimization].forEach((work) => work?.stop());
    this.questions.drop();
  }

  /** @returns {Log} */
  #newLog() {
    return new Log(this.daemon, this.mirror, () => this.changed(this.place.revision !== ""));
  }

  /** @param {Api.Update[]} parts */
  #updated(parts) {
    const [{ reset, heartbeat }] = parts;
    if (reset) {
      this.log.stop();
      this.log = this.#newLog();
    } else if (!heartbeat) this.pulses.add(this.log.add(parts), this.place.tree);
    this.connection = { state: "live", since: Date.now(), cause: "" };
    this.changed(!heartbeat);
  }

  /** @param {string} cause */
  #broke(cause) {
    this.connection = { ...this.connection, state: "stale", cause };
    this.changed(false);
  }
}
