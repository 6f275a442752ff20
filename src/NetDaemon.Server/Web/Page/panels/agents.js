import { counted, figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { listOf } from "./lists.js";
import { answered, nodeLink, panel } from "./parts.js";

/** @param {Omit<Api.Agent, "node">} agent @param {number} revision */
function troubleOf({ state, installedRevision, failure, silent }, revision) {
  const lag = installedRevision ? `${counted(revision - +installedRevision, "revision")} behind` : "nothing installed";
  if (failure) return `failed: ${failure.message}`;
  return state === "AGENT_STATE_CURRENT" ? "silent" : silent ? `silent, ${lag}` : lag;
}

/** @param {Place} place @param {Answer<Lagging>} agents */
export const agentsPanel = (place, agents) => panel("agents", "Agents", "",
  answered(agents, ({ total, behind, revision }) => [
    h("p.note", {}, total ? `${figure(total - behind.count)} of ${figure(total)} up to date` : "None has reported."),
    listOf("ul.rows", behind, (agent) => [
      nodeLink(place, agent.node),
      h(agent.failure ? "span.error" : "span", {}, troubleOf(agent, revision)),
    ]),
  ]));
