import { counted, figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { answered, listOf, nodeLink } from "./parts.js";

/** @param {Entry[]} entries */
export const eventsPanel = (entries) => [
  h("h2", {}, "Latest events"),
  entries.length === 0 && h("p.note", {}, "They appear here as they happen."),
  h("ol", {}, entries.map(({ revision, text, tone, further, moved }) => h(`li.${tone}`, {},
    h("span", {}, text, h("span.note", {},
      further > 0 && `, and ${figure(further)} more`, moved > 0 && ` (${figure(moved)}\u00a0moved)`)),
    h("span.revision", { title: "Revision" }, revision)))),
];

/** @param {Api.Agent} agent @param {number} revision */
function troubleOf({ state, installedRevision, failure, silent }, revision) {
  const lag = installedRevision ? `${counted(revision - +installedRevision, "revision")} behind` : "nothing installed";
  if (failure) return `failed: ${failure.message}`;
  return state === "AGENT_STATE_CURRENT" ? "silent" : silent ? `silent, ${lag}` : lag;
}

/** @param {Place} place @param {Answer<Lagging>} agents */
export const agentsPanel = (place, agents) => h("section", { id: "agents" },
  h("h2", {}, "Agents"),
  answered(agents, ({ total, behind, revision }) => [
    h("p.note", {}, total ? `${figure(total - behind.count)} of ${figure(total)} up to date` : "None has reported."),
    listOf("ul.rows", behind, (agent) => [
      nodeLink(place, { id: agent.node, name: agent.node }),
      h(agent.failure ? "span.error" : "span", {}, troubleOf(agent, revision)),
    ]),
  ]));
