import { isDrained, otherEnd, stateOf } from "../model/topology.js";
import { placeOfLink, placeOfLinks } from "../shared/place.js";
import { detourOf } from "./answers.js";
import { clusterOf, reasonOf } from "./tree.js";

/** @import { Link, Node } from "../model/topology.js" */
/** @import { Session } from "../worker/session.js" */

const longestLabel = 1000;

/** @template T @param {T} item */
const same = (item) => item;

/** @param {Link} link @param {import("../model/names.js").Names} names @returns {Target} */
export const targetOf = (link, names) => ({ place: placeOfLink(link), name: names.link(link) });

/** @param {Session} session @returns {Chosen | undefined} */
export function chosenOf(session) {
  const { scene, pager } = session;
  const { place, node, links, selector, chosen, intent, topology: { names } } = scene;
  if (!place.node && !selector) return undefined;

  const link = links.length === 1 ? links[0] : undefined;
  return {
    name: !selector ? names.node(place.node).name : link && !selector.tag ? names.link(link) : names.links(selector),
    exists: chosen.length > 0,
    state: !scene.isDown ? "up" : chosen.every(isDrained) ? "drained" : "down",
    causes: pager.some("causes", scene.causes, same),
    intent, hasDeed: scene.events.length > 0,
    node: node && nodeOf(session, node),
    link: link && linkOf(session, link),
    links: pager.some("chosen links", link ? [] : links, (one) => targetOf(one, names)),
  };
}

/** @param {Session} session @param {Node} node @returns {NodeReport} */
function nodeOf({ scene, pager, questions }, node) {
  const [{ id, demand, position, cluster }, { tree, partner, topology: { names } }] = [node, scene];
  const holding = [...scene.trees.values()].filter((other) => other.placements.has(id));
  const trees = [...new Set([tree ?? [], partner ?? [], holding].flat())];
  const home = questions.homes.answer.value?.placements.find((one) => one.node === id);
  const wordFor = (/** @type {Link} */ link) => (!link.directed ? "link" : link.a === node ? "link out" : "link in");
  return {
    ...names.node(id), demand, position, cluster: cluster && clusterOf(cluster, names),
    detour: home && detourOf(home, scene),
    labels: pager.some(`labels of ${id}`, Object.entries(node.labels), ([key, text]) =>
      [key, text.length > longestLabel ? `${text.slice(0, longestLabel)}…` : text]),
    links: pager.some(`links of ${id}`, [...node.links], (link) => ({
      neighbour: names.node(otherEnd(link, node).id),
      link: { place: placeOfLink(link), name: names.link(link, wordFor(link)) },
      state: stateOf(link),
    })),
    standings: pager.some(`trees of ${id}`, trees, (tree) => {
      const way = tree.wayToRoot(id);
      return {
        tree: tree.name, role: node.down && !tree.placements.has(id) ? "outside" : tree.roleOf(node),
        root: way.slice(-1).map(names.node)[0],
        way: pager.some(`way in ${tree.name} of ${id}`, way, names.node, { few: 30 }),
        reason: reasonOf(node, tree), blockedBy: node.down ? "" : tree.placements.get(id)?.blockedBy ?? "",
      };
    }, { few: 4 }),
  };
}

/** @param {Session} session @param {Link} link @returns {LinkReport} */
function linkOf({ scene: { trees, topology: { names } }, pager }, link) {
  const { id, a, b, cost, capacity, delay } = link;
  const users = [...trees.values()].filter(({ placements }) => [a, b].some((end) => {
    const placement = placements.get(end.id);
    return placement?.parent === otherEnd(link, end).id && placement.link === id;
  }));
  return {
    id, cost, capacity, delay, a: names.node(a.id), b: names.node(b.id),
    weights: pager.some("weights", Object.entries(link.weights), same),
    tags: pager.some("tags", link.tags, (tag) => ({ place: placeOfLinks({ tag }), name: tag })),
    trees: pager.some("users", users, (tree) => tree.name),
  };
}
