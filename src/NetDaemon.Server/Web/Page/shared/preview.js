import { Code, Daemon, Refusal } from "./daemon.js";

const patienceMs = 60_000;

/** The page's reports are small, so they carry digests and not the changes. @type {WeakMap<Api.Preview, Basis>} */
const bases = new WeakMap();

/** @param {Api.Preview} preview @param {string} history @returns {Basis} */
export function basisOf(preview, history) {
  const { revision, trees, changesOmitted } = preview;

  // Where the changes are too many to list, only the number of waiting nodes can be compared.
  /** @param {(change: Api.Placement) => boolean} counts */
  const digestOf = (counts) => digest(trees.flatMap(({ tree, changes, summary }) => (changesOmitted
    ? [[tree, summary?.unattached]]
    : changes.filter(counts).map(({ node, state, parent, link }) => [tree, node, state, parent, link]))));
  const basis = bases.get(preview) ?? {
    cursor: { history, revision },
    cutOff: digestOf(({ state }) => state === "PLACEMENT_STATE_UNATTACHED"),
    changes: digestOf(() => true),
  };
  bases.set(preview, basis);
  return basis;
}

/**
 * Applies events only while their preview holds. If the network has moved on, it previews again, and goes on where
 * the changes are the same. Where only upkeep came between, it is enough that the same nodes are cut off.
 * @param {Daemon} daemon @param {string} network @param {Api.Event[]} events @param {Basis} shown
 * @returns {Promise<{ revision: string }>}
 */
export async function applyPreviewed(daemon, network, events, shown) {
  const deadline = performance.now() + patienceMs;
  for (let basis = shown; performance.now() < deadline;) {
    try {
      const body = { events, ifRevision: basis.cursor.revision };
      return await daemon.ask(Daemon.pathOf(network, "apply"), { body });
    } catch (error) {
      if (!(error instanceof Refusal && error.code === Code.aborted)) throw error;
    }

    const preview = await daemon.ask(Daemon.pathOf(network, "preview"), { body: { events } });
    const fresh = basisOf(/** @type {Api.Preview} */ (preview), basis.cursor.history);
    const holds = fresh.changes === basis.changes
      || (fresh.cutOff === basis.cutOff && await isOnlyUpkeep(daemon, network, basis.cursor, fresh.cursor.revision));
    if (!holds) break;
    basis = fresh;
  }

  throw new Refusal({ code: Code.aborted, message: "The network has changed since the preview. Nothing was applied." });
}

/** @param {Daemon} daemon @param {string} network @param {Api.Cursor} after @param {string} through */
async function isOnlyUpkeep(daemon, network, after, through) {
  const query =
    { includeEvents: "true", withCauses: "true", "after.history": after.history, "after.revision": after.revision };
  const stop = new AbortController();
  /** @type {AsyncGenerator<Api.WatchResponse>} */
  const responses = daemon.stream(Daemon.pathOf(network, "watch"), { query, signal: stop.signal });
  try {
    for await (const { updates } of responses) {
      for (const { reset, events, revision, more } of updates) {
        if (reset || events.length > 0) return false;
        if (!more && Number(revision) >= Number(through)) return true;
      }
    }

    return false;
  } finally {
    stop.abort();
  }
}

/** Two 32-bit hashes of the rows, whatever their order. @param {unknown[][]} rows */
function digest(rows) {
  const text = rows.map((row) => JSON.stringify(row)).sort().join("");
  let [one, other] = [0, 0];
  for (let index = 0; index < text.length; index++) {
    one = Math.imul(one ^ text.charCodeAt(index), 0x01000193);
    other = Math.imul(other ^ (other >>> 15) ^ text.charCodeAt(index), 0x5bd1e995);
  }

  return `${rows.length} ${one} ${other}`;
}
