import { causeOf, Code, Daemon, Refusal } from "../shared/daemon.js";

/** @import { Mirror } from "../model/mirror.js" */

// The daemon sends a heartbeat after five seconds of silence.
const silenceMs = 12_000;
const [firstPauseMs, longestPauseMs] = [250, 3000];

/**
 * Keeps a mirror up to date until it is stopped, and resumes from its cursor after any break.
 * @param {Daemon} daemon @param {Mirror} mirror @param {AbortSignal} stop
 * @param {{ updated(parts: Api.Update[]): void, broke(cause: string): void }} listener
 */
export async function watch(daemon, mirror, stop, listener) {
  let [pauseMs, resumes] = [firstPauseMs, true];
  while (!stop.aborted) {
    const attempt = new AbortController();
    const giveUp = () => attempt.abort();
    let [timer, cause] = [setTimeout(giveUp, silenceMs), "The daemon ended the stream."];
    stop.addEventListener("abort", giveUp);
    try {
      const after = resumes && mirror.cursor;
      const query = {
        includeEvents: "true", ...(after && { "after.history": after.history, "after.revision": after.revision }),
      };
      /** @type {AsyncGenerator<Api.WatchResponse>} */
      const responses = daemon.stream(Daemon.pathOf(mirror.network.name, "watch"), { query, signal: attempt.signal });
      /** @type {Api.Update[]} */
      let parts = [];
      for await (const { history, updates } of responses) {
        clearTimeout(timer);
        for (const update of stop.aborted ? [] : updates) {
          parts = update.reset ? [] : parts;
          parts.push(update);
          if (update.more) continue;

          // Should the mirror fail halfway, only a snapshot can put it right.
          resumes = false;
          mirror.install(history, parts);
          listener.updated(parts);
          [parts, pauseMs, resumes] = [[], firstPauseMs, true];
        }

        timer = setTimeout(giveUp, silenceMs);
      }
    } catch (error) {
      cause = attempt.signal.aborted ? "The daemon has fallen silent." : causeOf(error);
      if (error instanceof Refusal && error.code !== Code.unavailable) pauseMs = longestPauseMs;
    }

    clearTimeout(timer);
    stop.removeEventListener("abort", giveUp);
    giveUp();
    if (!stop.aborted) listener.broke(cause);
    await new Promise((resume) => setTimeout(resume, pauseMs));
    pauseMs = Math.min(2 * pauseMs, longestPauseMs);
  }
}
