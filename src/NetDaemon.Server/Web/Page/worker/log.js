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
  isReading = false;
  #restUntil = 0;
  #stop = new AbortController();

  /** @param {Daemon} daemon @param {import("../model/mirror.js").Mirror} mirror @param {() => void} changed */
  constructor(daemon, mirror, changed) {
    this.daemon = daemon;
    this.mirror = mirror;
    this.changed = changed;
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

    const lacks = (/** @type {number} */ one) => one >= this.oldest && one <= latest && !this.revisions.has(one);
    const missing = runs.map((run) => run.filter(lacks)).find((run) => run.length > 0);
    if (missing && !this.isReading && performance.now() >= this.#restUntil) void this.#fill(missing);
  }

  stop() {
    this.#stop.abort();
  }

  /** @param {number[]} missing The latest first. */
  async #fill(missing) {
    this.isReading = true;
    try {
      const byNumber = await this.#read(Math.min(...missing), missing[0]);
      const laterCauses = new Set();
      for (const [number, parts] of [...byNumber].reverse()) {
        if (missing.includes(number)) this.add(parts, laterCauses);
        parts.forEach(({ events }) => events.forEach((event) => this.#learnFrom(event, laterCauses)));
      }

      [this.oldest, this.error] = [Math.max(this.oldest, (missing.find((one) => !byNumber.has(one)) ?? 0) + 1), ""];
    } catch (error) {
      [this.error, this.#restUntil] = [causeOf(error), performance.now() + retryMs];
    }

    this.isReading = false;
    this.changed();
  }

  /** Gives the parts of these revisions, and of some later ones. @param {number} from @param {number} to */
  async #read(from, to) {
    /** @type {Map<number, Api.Update[]>} */
    const byNumber = new Map();
    for (let pageToken = "", isDone = false; !isDone;) {
      const call = { query: { afterRevision: String(from - 1), pageToken }, signal: this.#stop.signal };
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
