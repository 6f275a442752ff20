import { Daemon } from "../shared/daemon.js";
import { Question } from "./question.js";

const previewRestMs = 300;

/** @param {Api.DirectionUse} use */
export const isNearlyFull = ({ reserved, capacity }) => reserved > 0 && reserved >= 0.9 * Number(capacity);

/** What the page needs to know beyond the mirror. A list's key among the pages is its question's name. */
export class Questions {
  /** @param {Daemon} daemon @param {(repaint: boolean) => void} answered */
  constructor(daemon, answered) {
    const [drawn, listed] = [() => answered(true), () => answered(false)];
    /** @type {Question<Api.Preview>} */ this.preview = new Question(daemon, drawn, previewRestMs);
    /** @type {Question<{ answers: Api.PairAnswer[] }>} */ this.capacity = new Question(daemon, drawn);
    /** @type {Question<Api.WeakPoints>} */ this.weak = new Question(daemon, drawn);
    /** @type {Question<Api.LinkUse>} */ this.fullest = new Question(daemon, drawn);
    /** @type {Question<Api.LinkUse>} */ this.linkUse = new Question(daemon, listed);
    /** @type {Question<Api.Placements>} */ this.homes = new Question(daemon, drawn);
    /** @type {Question<{ receivers: Api.ReceiverPaths[] }>} */ this.pair = new Question(daemon, listed);
    /** @type {Question<Api.Agents>} */ this.agents = new Question(daemon, listed);
  }

  /** @param {import("./scene.js").Scene} scene @param {import("../shared/paging.js").Pager} pager */
  pose({ place, node, to, tree, partner, events, topology, hasReservations, onlyLink, revision = "" }, { reach }) {
    const pathOf = (/** @type {string} */ route) => Daemon.pathOf(place.network, route);
    const pairs = node && to && topology.declared.size > 0 ? [{ a: node.id, b: to.id }] : undefined;
    const [query, use] = [{ tree: place.tree }, pathOf("link-use")];
    this.preview.pose(events.length > 0 && { path: pathOf("preview"), body: { events } }, revision);
    this.capacity.pose(pairs && { path: pathOf("capacity"), body: { pairs, withPaths: true } }, revision);
    this.weak.pose(
      place.weak !== "" && tree && { path: pathOf("weak-points"), query, more: { limit: reach("weak") } }, revision);
    this.fullest.pose(hasReservations && { path: use, more: { limit: reach("fullest") } }, revision);
    this.linkUse.pose(hasReservations && onlyLink !== "" && { path: use, query: { link: onlyLink } }, revision);
    this.homes.pose(Boolean(tree?.summary.detoured) && {
      path: pathOf("placements"), query: { ...query, homes: "true" }, more: { pageSize: reach("homes") },
      list: "placements",
    }, revision);
    this.pair.pose(partner && { path: pathOf("shared-paths"), query }, revision);

    // Agents change with no new revision.
    this.agents.pose({ path: pathOf("agents") }, Date.now());
  }

  drop() {
    Object.values(this).forEach((question) => question.pose(undefined, ""));
  }
}
