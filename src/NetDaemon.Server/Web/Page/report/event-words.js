import { subjectOf } from "../model/events.js";
import { counted } from "../shared/words.js";

/** @import { Revision } from "../worker/log.js" */

/** @param {string} text @param {string} [tone] @returns {Line} */
const line = (text, tone = "plain") => ({ text, tone });

/** @param {Revision} revision One without events. */
export function describeEventless({ isLoad, author, deltas }) {
  const trees = deltas.length > 3 ? counted(deltas.length, "tree") : deltas.map(({ tree }) => tree).join(", ");
  if (isLoad) return line("The network was loaded", "good");
  if (author === "upkeep") return line(trees ? `Upkeep of ${trees}` : "Upkeep");
  return line(trees ? `Optimized ${trees}` : "An empty request");
}

/**
 * @param {Api.Event} event @param {Revision} revision @param {import("../model/names.js").Names} names
 * @returns {Line}
 */
export function describe(event, { inVain }, names) {
  const [{ node, link }, { cause = "" }] = [subjectOf(event), event];
  const name = node ? names.node(node.id).name : link && names.links(link);
  if (!name) return describeOfTree(event);

  const why = cause && `: ${cause}`;
  if (event.join ?? event.addLink) return line(`${name} ${node ? "joined" : "added"}`, "good");
  if (event.leave ?? event.removeLink) return line(`${name} ${node ? "left" : "removed"}`);
  if (event.updateNode ?? event.updateLink) return line(`${name} updated`);
  if (event.failNode ?? event.failLink) {
    return cause === "drain" ? line(`${name} drained`, "planned") : line(`${name} failed${why}`, "bad");
  }

  const text = cause === "drain" ? `${name} undrained` : `${name} restored${why}`;
  return inVain.has(event) ? line(`${text}, but still down`) : line(text, "good");
}

/** @param {Api.Event} event */
function describeOfTree({ createTree, updateTree, deleteTree, updateMembers }) {
  if (createTree) return line(`Tree ${createTree.name} created`, "good");
  if (deleteTree) return line(`Tree ${deleteTree.name} deleted`);
  if (!updateTree) return line(`Members of ${updateMembers?.tree} changed`);

  const fields = updateTree.mask.split(",").map((path) => path.replace(/^.*\./, "").replace(/[A-Z]/g, " $&"));
  return line(`Tree ${updateTree.spec.name} updated: ${[...new Set(fields)].join(", ").toLowerCase()}`);
}
