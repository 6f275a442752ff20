import { joined } from "../model/changes.js";
import { subjectOf } from "../model/events.js";
import { nameOf } from "../model/names.js";
import { causeOf, Daemon } from "../shared/daemon.js";
import { eventsShown } from "../shared/paging.js";

/**
 * `inVain` holds the restores that left something down.
 * @typedef {Stamp & { isLoad: boolean, events: Api.Event[], deltas: Api.Delta[], inVain: Set<Api.Event> }} Revision
 */

const retryMs = 3000;

// Finding what a tag names takes a look at every link.
const mostRestoresJudged = 50;

/** The revisions that are on show. The watch brings the new ones, and the daemon's log any others. */
export class Log {
  /** @type {Map<number, Revision>} */ revisions = new Map();
  /** The daemon keeps none before this. */ oldest = 1;
  error = "";
  #restUntil = 0;
  /** @type {{ missing: number[], stop: AbortController } | undefined} */ #reading;

  /** @param {Daemon} daemon @param {import("../model/mirror.js").Mirror} mirror @param {() => void} changed */
  constructor(daemon, mirror, changed) {
    this.daemon = daemon;
    this.mirror = mirror;
    this.changed = changed;
  }

  get isReading() {
    return this.#reading !== undefined;
  }

  /** The numbers of one page of the list, the latest first. @param {number} through */
  pageOf(through) {
    return Array.from({ length: eventsShown }, (_, back) => through - back).filter((number) => number >= this.oldest);
  }

  /** @param {Api.Update[]} parts @param {Set<string | undefined>} [laterCauses] Those of the failures since. */
  add(parts, laterCauses) {
    const [{ revision, time, author, reset: isLoad }] = parts;
    const [events, deltas] = [parts.flatMap((part) => part.events), joined(parts.flatMap((part) => part.trees))];
    const restores = events.filter((event) => event.restoreNode ?? event.restoreLink).slice(0, mostRestoresJudged);

    // What holds a thing down now, and has held nothing since, held it then.
    const inVain = new Set(restores.filter((event) => this.mirror.topology.find(subjectOf(event))
      .some(({ causes }) => causes.some((cause) => !laterCauses?.has(cause)))));
    /** @type {Revision} */
    const added = { revision: Number(revision), time, author, isLoad, events, deltas, inVain };
    this.revisions.set(added.revision, added);
    return added;
  }

  /** Keeps these revisions and the latest, and reads those that it lacks. @param {number[][]} runs Latest first. */
  want(...runs) {
    const latest = Number(this.mirror.cursor?.revision);
    const wanted = new Set([...runs.flat(), ...this.pageOf(latest)]);
    for (const number of this.revisions.keys()) if (!wanted.has(number)) this.revisions.delete(number);

    // Old revisions may be huge, and on a busy network they leave the list before they have come.
    if (!this.#reading?.missing.some((number) => wanted.has(number))) this.stop();

    const lacks = (/** @type {number} */ one) => one >= this.oldest && one <= latest && !this.revisions.has(one);
    const missing = runs.map((run) => run.filter(lacks)).find((run) => run.length > 0);
    if (missing && !this.isReading && performance.now() >= this.#restUntil) void this.#fill(missing);
  }

  stop() {
    this.#reading?.stop.abort();
  }

  /** @param {number[]} missing The latest first. */
  async #fill(missing) {
    const { stop: { signal } } = (this.#reading = { missing, stop: new AbortController() });
    try {
      const byNumber = await this.#read(Math.min(...missing), missing[0], signal);
      const laterCauses = new Set();
      for (const [number, parts] of [...byNumber].reverse()) {
        if (missing.includes(number)) this.add(parts, laterCauses);
        parts.forEach(({ events }) => events.forEach((event) => this.#learnFrom(event, laterCauses)));
      }

      [this.oldest, this.error] = [Math.max(this.oldest, (missing.find((one) => !byNumber.has(one)) ?? 0) + 1), ""];
    } catch (error) {
      if (!signal.aborted) [this.error, this.#restUntil] = [causeOf(error), performance.now() + retryMs];
    }

    this.#reading = undefined;
    this.changed();
  }

  /**
   * Gives the parts of these revisions, and of some later ones.
   * @param {number} from @param {number} to @param {AbortSignal} signal
   */
  async #read(from, to, signal) {
    /** @type {Map<number, Api.Update[]>} */
    const byNumber = new Map();
    for (let pageToken = "", isDone = false; !isDone;) {
      const call = { query: { afterRevision: String(from - 1), pageToken }, signal };
      /** @type {Api.LogPage} */
      const page = await this.daemon.ask(Daemon.pathOf(this.mirror.network.name, "log"), call);
      for (const part of page.updates) {
        if (!byNumber.get(+part.revision)?.push(part)) byNumber.set(+part.revision, [part]);
      }

      Object.entries(page.formerNames).forEach(([id, name]) => this.mirror.topology.names.rememberNode(id, name));
      this.oldest = Math.max(this.oldest, Number(page.oldestRevision));
      pageToken = page.nextPageToken;
      isDone = !pageToken || Number(page.updates.at(-1)?.revision) > to;
    }

    return byNumber;
  }

  /** Notes a failure's cause, and the names of what is gone. @param {Api.Event} event @param {Set<string>} causes */
  #learnFrom({ join, addLink, failNode, failLink, cause = "" }, causes) {
    const { nodes, declared, names } = this.mirror.topology;
    if (failNode ?? failLink) causes.add(cause);
    if (join && !nodes.has(join.node.id)) names.rememberNode(join.node.id, nameOf(join.node));
    for (const { id, a, b } of join?.links ?? (addLink ? [addLink] : [])) {
      if (!declared.has(id || `${a}~${b}`)) names.rememberLink(id || `${a}~${b}`, a, b);
    }
  }
}
