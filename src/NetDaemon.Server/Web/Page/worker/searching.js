import { nameOf } from "../model/names.js";
import { hitOn } from "./picking.js";

/** @import { Node } from "../model/topology.js" */

// The letters that Unicode does not take apart into a plain one and an accent.
const plain = new Map(Object.entries(
  { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ħ: "h" }));

/** Leaves the letters and digits, without case or accents. @param {string} text */
const fold = (text) => (/^[a-z0-9]*$/.test(text) ? text : text.normalize("NFKD").toLowerCase()
  .replace(/[^a-z0-9]/gu, (sign) => plain.get(sign) ?? (/[\p{L}\p{N}]/u.test(sign) ? sign : "")));

/** A node's id, name and labels, folded, each on a line. @param {Node} node */
const foldedOf = (node) =>
  (node.folded ||= [node.id, nameOf(node), ...Object.values(node.labels)].map(fold).join("\n"));

/**
 * The nodes whose id or name is the text, then starts with it, then holds it, and then those with all of its words
 * somewhere in their labels.
 * @param {import("./scene.js").Scene} scene @param {string} text @param {import("../shared/paging.js").Pager} pager
 */
export function search(scene, text, pager) {
  const [typed, whole] = [text.trim().toLowerCase(), fold(text)];
  const words = typed.split(/\s+/).map(fold).filter(Boolean);

  /** @param {Node} node */
  function rankOf(node) {
    const folded = foldedOf(node);
    for (const word of words) if (!folded.includes(word)) return -1;
    if (!whole && !node.id.includes(typed) && !nameOf(node).includes(typed)) return -1;

    const [own, spelled] = [folded.split("\n", 2), [node.id, nameOf(node)].map((one) => one.toLowerCase())];
    return [
      node.id === text, node.id === text.trim(), spelled.includes(typed), own.includes(whole),
      spelled.some((one) => one.startsWith(typed)), own.some((one) => one.startsWith(whole)),
      own.some((one) => one.includes(whole)), true,
    ].indexOf(true);
  }

  /** Says which label matched, where the name does not show it. @param {Node} node */
  function hitOf(node) {
    const [hit, [id, name, ...labels]] = [hitOn(scene, node), foldedOf(node).split("\n")];
    const unseen = words.find((word) => !id.includes(word) && !name.includes(word));
    const label = unseen && Object.entries(node.labels)[labels.findIndex((one) => one.includes(unseen))];
    return label ? { ...hit, note: `${hit.note} · ${label.join(": ").slice(0, 60)}` } : hit;
  }

  /** @type {Node[][]} */
  const ranks = [];
  for (const node of scene.topology.nodes.values()) {
    const rank = rankOf(node);
    if (rank >= 0) (ranks[rank] ??= []).push(node);
  }

  return pager.some("found", ranks.flat(), hitOf);
}
