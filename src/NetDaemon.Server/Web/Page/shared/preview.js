import { causeOf, Code, Daemon, Refusal } from "./daemon.js";

const patienceMs = 30_000;

// A browser may send a request again by itself, and with a producer the daemon applies it once.
const producer = `page-${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36)}`;
let sequence = 0;

/** The page's reports are small, so they carry a digest and not the changes. @type {WeakMap<Api.Preview, Basis>} */
const bases = new WeakMap();

/** @param {Api.Preview} preview @returns {Basis} */
export function basisOf(preview) {
  const basis = bases.get(preview) ?? { revision: preview.revision, changes: digest(rowsOf(preview)) };
  bases.set(preview, basis);
  return basis;
}

/** A cost changes with any join, but any other objective is part of the promise. @param {Api.Preview} preview */
const rowsOf = ({ trees, changesOmitted }) => trees.flatMap(({ tree, changes, summary }) => [
  changesOmitted ? [tree, summary] : [tree, summary?.objective !== summary?.cost && summary?.objective],
  ...changes.map(({ node, state, parent, link }) => [tree, node, state, parent, link]),
]);

/**
 * Applies events only while their preview holds. If the network has moved on, it previews again, and goes on where
 * the changes are the same.
 * @param {Daemon} daemon @param {string} network @param {Api.Event[]} events @param {Basis} shown
 * @returns {Promise<{ revision: string }>}
 */
export async function applyPreviewed(daemon, network, events, shown) {
  const signal = AbortSignal.timeout(patienceMs);
  for (let basis = shown; basis.changes === shown.changes;) {
    try {
      const body = { events, ifRevision: basis.revision, producer, sequence: ++sequence };
      return await daemon.ask(Daemon.pathOf(network, "apply"), { body, signal });
    } catch (error) {
      if (!(error instanceof Refusal && error.code === Code.aborted)) throw error;
    }

    basis = await daemon.ask(Daemon.pathOf(network, "preview"), { body: { events }, signal }).then(basisOf, (error) => {
      throw new Refusal({ code: Code.aborted, message: `The preview could not be checked again. ${causeOf(error)}` });
    });
  }

  throw new Refusal({ code: Code.aborted, message: "The network has changed since the preview." });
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
