import { nameOf } from "../model/names.js";
import { hitOn } from "./picking.js";

/** @import { Node } from "../model/topology.js" */

// The letters that Unicode does not take apart into a plain one and an accent.
const plain = new Map(Object.entries(
  { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ħ: "h" }));

/** Each node's id, name and labels, folded. New labels are a new object. @type {WeakMap<object, string[]>} */
const folded = new WeakMap();

/** Leaves the letters and digits, without case or accents. @param {string} text */
const fold = (text) => text.normalize("NFKD").toLowerCase()
  .replace(/[^a-z0-9]/gu, (sign) => plain.get(sign) ?? (/[\p{L}\p{N}]/u.test(sign) ? sign : ""));

/** @param {Node} node */
function textsOf(node) {
  const texts = folded.get(node.labels) ?? [node.id, nameOf(node), ...Object.values(node.labels)].map(fold);
  folded.set(node.labels, texts);
  return texts;
}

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
    const texts = textsOf(node);
    const isFound = whole
      ? words.every((word) => texts.some((one) => one.includes(word)))
      : [node.id, nameOf(node)].some((one) => one.includes(typed));
    if (!isFound) return -1;

    const [own, spelled] = [texts.slice(0, 2), [node.id, nameOf(node)].map((one) => one.toLowerCase())];
    return [
      node.id === text, node.id === text.trim(), spelled.includes(typed), own.includes(whole),
      spelled.some((one) => one.startsWith(typed)), own.some((one) => one.startsWith(whole)),
      own.some((one) => one.includes(whole)), true,
    ].indexOf(true);
  }

  /** Says which label matched, where the name does not show it. @param {Node} node */
  function hitOf(node) {
    const [hit, [id, name, ...labels]] = [hitOn(scene, node), textsOf(node)];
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
