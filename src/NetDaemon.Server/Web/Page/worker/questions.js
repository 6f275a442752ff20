import { Daemon } from "../shared/daemon.js";
import { Question } from "./question.js";

/** @import { Scene } from "./scene.js" */

const weakPointsShown = "50";
const fullestShown = "200";

/** @param {Api.DirectionUse} use */
export const isNearlyFull = ({ reserved, capacity }) => reserved > 0 && reserved >= 0.9 * Number(capacity);

/** What the page needs to know beyond the mirror. */
export class Questions {
  /** @param {Daemon} daemon @param {(repaint: boolean) => void} answered */
  constructor(daemon, answered) {
    const drawn = () => answered(true);
    /** @type {Question<Api.Preview>} */ this.preview = new Question(daemon, drawn);
    /** @type {Question<{ answers: Api.PairAnswer[] }>} */ this.capacity = new Question(daemon, drawn);
    /** @type {Question<Api.WeakPoints>} */ this.weak = new Question(daemon, drawn);
    /** @type {Question<Api.LinkUse>} */ this.fullest = new Question(daemon, drawn);
    /** @type {Question<Api.LinkUse>} */ this.linkUse = new Question(daemon, () => answered(false));
    /** @type {Question<Api.Agents>} */ this.agents = new Question(daemon, () => answered(false));
  }

  /** @param {Scene} scene */
  pose({ place, node, to, tree, events, topology, hasReservations, onlyLink, revision = "" }) {
    const pathOf = (/** @type {string} */ route) => Daemon.pathOf(place.network, route);
    const pairs = node && to && topology.declared.size > 0 ? [{ a: node.id, b: to.id }] : undefined;
    const query = place.weak && tree ? { tree: tree.name, limit: weakPointsShown } : undefined;
    const body = place.whatif && events.length > 0 ? { events } : undefined;
    this.preview.pose(body && { path: pathOf("preview"), body }, revision);
    this.capacity.pose(pairs && { path: pathOf("capacity"), body: { pairs, withPaths: true } }, revision);
    this.weak.pose(query && { path: pathOf("weak-points"), query }, revision);
    const use = hasReservations ? pathOf("link-use") : undefined;
    this.fullest.pose(use ? { path: use, query: { limit: fullestShown } } : undefined, revision);
    this.linkUse.pose(use && onlyLink ? { path: use, query: { link: onlyLink } } : undefined, revision);

    // Agents change with no new revision.
    this.agents.pose({ path: pathOf("agents") }, Date.now());
  }

  drop() {
    [this.preview, this.capacity, this.weak, this.fullest, this.linkUse, this.agents]
      .forEach((question) => question.pose(undefined, ""));
  }

  /** @param {Scene} scene @returns {import("../paint/marks.js").Marks} */
  marksOf(scene) {
    const { node, to, tree, links, events: [event] } = scene;
    const [preview, points] = [this.preview.answer.value, this.weak.answer.value?.points ?? []];
    const way = to ? this.capacity.answer.value?.answers[0].path?.nodes : node && tree?.wayToRoot(node.id);
    return {
      nodes: [node ?? [], to ?? []].flat(),
      links,
      way: scene.nodesOf(preview ? [] : way ?? []),
      changes: preview && (preview.trees.find((delta) => delta.tree === tree?.name)?.changes ?? []),
      fails: Boolean(event?.failLink ?? event?.failNode),
      full: (this.fullest.answer.value?.directions ?? []).filter(isNearlyFull)
        .flatMap((use) => scene.linksOf({ id: use.link })),
      weak: {
        nodes: scene.nodesOf(points.flatMap((point) => point.node?.id ?? [])),
        links: points.flatMap((point) => (point.link ? scene.linksOf(point.link) : [])),
      },
    };
  }
}
