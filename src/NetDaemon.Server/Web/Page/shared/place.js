/** Spread this before what is newly chosen. */
export const nothingChosen =
  { node: "", to: "", link: "", a: "", b: "", tag: "", whatif: "", cause: "", revision: "" };

/** @type {Place} */
export const nowhere = { network: "", tree: "", ...nothingChosen, weak: "" };

/** @param {Place} one @param {Place} other @param {object} [fields] Only those that this has are compared. */
export const isSamePlace = (one, other, fields = nowhere) =>
  /** @type {(keyof Place)[]} */ (Object.keys(fields)).every((field) => one[field] === other[field]);

/** @param {Place} place @returns {Api.LinkSelector | undefined} */
export function linkSelectorOf({ link, a, b, tag }) {
  if (link) return { id: link };
  if (a && b) return { ends: { a, b } };
  return tag ? { tag } : undefined;
}

/** @param {Api.LinkSelector} selector @returns {Partial<Place>} */
export const placeOfLinks = ({ id = "", ends, tag = "" }) => ({ ...nothingChosen, link: id, ...ends, tag });

/** @param {{ id: string, a: { id: string }, b: { id: string } }} link An implicit one has an empty id. */
export const placeOfLink = ({ id, a, b }) => placeOfLinks(id ? { id } : { ends: { a: a.id, b: b.id } });

/** @param {string} node @returns {Partial<Place>} */
export const placeOfNode = (node) => ({ ...nothingChosen, node });

/** @param {number | string} revision @returns {Partial<Place>} */
export const placeOfRevision = (revision) => ({ ...nothingChosen, revision: String(revision) });
