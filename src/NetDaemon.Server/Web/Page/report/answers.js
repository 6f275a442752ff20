import { placeOfLinks, placeOfNode } from "../shared/place.js";
import { basisOf } from "../shared/preview.js";
import { isNearlyFull } from "../worker/questions.js";
import { effectsOf, harmOf } from "./effects.js";

/** @import { Session } from "../worker/session.js" */

/**
 * @template T, U @param {{ answer: Answer<T> }} question @param {(value: T) => U} convert @returns {Answer<U>}
 */
const converted = ({ answer: { value, error } }, convert) => ({ value: value && convert(value), error });

/** @param {Api.ReceiverPaths} paths */
const isSafe = ({ feeds, nodes, links }) => feeds.length === 2 && nodes.length + links.length === 0;

/** @param {Api.Placement} home @param {import("../worker/scene.js").Scene} scene @returns {Detour} */
export function detourOf({ node, parent: home }, { tree, topology: { names } }) {
  const named = (/** @type {string | undefined} */ id) => (id ? names.node(id) : undefined);
  return { node: names.node(node), parent: named(tree?.placements.get(node)?.parent), home: named(home) };
}

/** The daemon's answers, with names and in pages. @param {Session} session */
export function answersOf(session) {
  const { scene, questions, pager } = session;
  const { place, events, hasReservations, onlyLink, topology: { names, declared } } = scene;

  /** @param {import("../model/topology.js").Subject} subject @returns {Target} */
  const targetOf = ({ node, link = {} }) => (node
    ? { place: placeOfNode(node.id), name: names.node(node.id).name }
    : { place: placeOfLinks(link), name: names.links(link) });

  /** @param {Api.WeakPoint} point @returns {Weakness} */
  function weaknessOf(point) {
    const { place, name } = targetOf(point);
    return { place: { ...place, whatif: "fail" }, name, nodes: point.nodes, demand: point.demand };
  }

  /** @param {Api.DirectionUse} use @returns {UseReport} */
  function useOf(use) {
    const [link, ends] = [declared.get(use.link), names.ends({ a: use.from, b: use.to }, true)];
    return {
      place: placeOfLinks({ id: use.link }), name: link ? names.link(link, ends) : ends, reserved: use.reserved,
      capacity: Number(use.capacity), isNearlyFull: isNearlyFull(use),
      holders: pager.some(`holders from ${use.from}`, use.holders, (holder) => holder),
    };
  }

  /** @param {Api.ReceiverPaths} paths @returns {Sharing} */
  const sharingOf = ({ receiver, feeds, nodes, links, tags, avoidable }) => ({
    receiver: names.node(receiver), feeds, avoidable, onlyTags: nodes.length + links.length === 0,
    shared: pager.some(`shared by ${receiver}`, [
      ...nodes.map((id) => ({ node: { id } })), ...links.map((id) => ({ link: { id } })),
      ...tags.map((tag) => ({ link: { tag } })),
    ], targetOf, { few: 6 }),
  });

  /** @param {string} key @returns {(answer: Api.LinkUse) => Some<UseReport>} */
  const usesOf = (key) => ({ directions, total }) => pager.some(key, directions, useOf, { count: total });
  return {
    whatIf: converted(questions.preview, (preview) => ({
      events, basis: basisOf(preview), omitted: preview.changesOmitted,
      harm: harmOf(scene, { deltas: preview.trees, events }),
      effects: effectsOf(session, "preview", { deltas: preview.trees, events }, Number(preview.revision)),
    })),
    path: place.to && !scene.to
      ? { error: `There is no node ${names.node(place.to).name}.` }
      : converted(questions.capacity, ({ answers: [{ connected, value, path }] }) => ({
        connected, capacity: value, to: names.node(place.to),
        way: pager.some("path", path?.nodes ?? [], names.node, { few: 30 }),
      })),
    weak: converted(questions.weak, ({ points, total }) => pager.some("weak", points, weaknessOf, { count: total })),
    fullest: hasReservations ? converted(questions.fullest, usesOf("fullest")) : undefined,
    linkUse: hasReservations && onlyLink ? converted(questions.linkUse, usesOf("directions")) : undefined,
    detours: converted(questions.homes, ({ placements, total }) =>
      pager.some("homes", placements, (home) => detourOf(home, scene), { count: total })),
    pair: converted(questions.pair, ({ receivers }) => ({
      receivers: receivers.length, safe: receivers.filter(isSafe).length,
      exposed: pager.some("pair", receivers.filter((one) => !isSafe(one) || one.tags.length), sharingOf, { few: 6 }),
    })),
    agents: converted(questions.agents, ({ agents, revision }) => ({
      total: agents.length, revision: Number(revision),
      behind: pager.some("agents", agents.filter(({ state, silent }) => silent || state !== "AGENT_STATE_CURRENT"),
        (agent) => ({ ...agent, node: names.node(agent.node) })),
    })),
  };
}
