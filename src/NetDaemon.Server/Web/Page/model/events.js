import { heldAs, implicitLink } from "./topology.js";

/** @import { Subject, Topology } from "./topology.js" */

/**
 * Makes an event in the topology. A watch gives events as they were sent, so this fills in the defaults that
 * topology.proto and event.proto describe.
 * @param {Topology} topology @param {Api.Event} event
 */
export function makeEvent(topology, event) {
  const { cause = "" } = event;
  if (event.join) {
    topology.addNode(event.join.node);
    event.join.links.forEach((link) => addLink(topology, link));
  } else if (event.addLink) addLink(topology, event.addLink);
  else if (event.leave) topology.removeNode(topology.node(event.leave.id));
  else if (event.failNode) setCause(topology.node(event.failNode.id), cause, true);
  else if (event.restoreNode) setCause(topology.node(event.restoreNode.id), cause, false);
  else if (event.failLink) setCauseOfLinks(topology, event.failLink, cause, true);
  else if (event.restoreLink) setCauseOfLinks(topology, event.restoreLink, cause, false);
  else if (event.updateNode) updateNode(topology, event.updateNode.node, event.updateNode.mask);
  else if (event.updateLink) updateLink(topology, event.updateLink.link, event.updateLink.mask);
  else if (event.removeLink) {
    topology.select(event.removeLink).forEach((link) => link.id && topology.removeLink(link));
    setCauseOfLinks(topology, event.removeLink, "", true);
  }
}

/** The node or the links that an event is about. @param {Api.Event} event @returns {Subject} */
export function subjectOf(event) {
  const { join, leave, failNode, restoreNode, updateNode, addLink, removeLink, failLink, restoreLink } = event;
  const given = addLink ?? event.updateLink?.link;
  const link = given ? (given.id ? { id: given.id } : { ends: { a: given.a, b: given.b } }) : undefined;
  return {
    node: join?.node ?? leave ?? failNode ?? restoreNode ?? updateNode?.node,
    link: link ?? removeLink ?? failLink ?? restoreLink,
  };
}

/** @param {string | undefined} mask @param {string} field @param {boolean} isGiven */
const replaces = (mask, field, isGiven) => (mask ? mask.split(",").includes(field) : isGiven);

/** @param {Topology} topology @param {Api.Link} given */
function addLink(topology, given) {
  const [a, b] = [topology.node(given.a), topology.node(given.b)];
  const { cost = topology.distance(a, b), capacity = Infinity, delay = cost } = given;
  let id = given.id || `${a.id}~${b.id}`;
  for (let number = 2; topology.declared.has(id); number++) id = `${a.id}~${b.id}~${number}`;
  topology.addLink({ ...given, ...heldAs(given), id, a, b, cost, capacity, delay });
}

/** @param {Api.Held} held @param {string} cause @param {boolean} holds */
function setCause(held, cause, holds) {
  held.causes = [...held.causes.filter((other) => other !== cause), ...(holds ? [cause] : [])].sort();
  held.down = held.causes.length > 0;
}

/** @param {Topology} topology @param {Api.LinkSelector} selector @param {string} cause @param {boolean} holds */
function setCauseOfLinks(topology, selector, cause, holds) {
  if (holds && topology.isMesh && selector.ends && topology.select(selector).every((link) => link.id)) {
    topology.addLink(implicitLink(topology.node(selector.ends.a), topology.node(selector.ends.b)));
  }

  for (const link of topology.select(selector)) {
    setCause(link, cause, holds);
    if (!link.id && !link.down) topology.removeLink(link);
  }
}

/** @param {Topology} topology @param {Api.Node} given @param {string | undefined} mask */
function updateNode(topology, { id, demand, position, labels }, mask) {
  const node = topology.node(id);
  if (replaces(mask, "demand", demand !== undefined)) node.demand = demand ?? 1;
  if (replaces(mask, "labels", Object.keys(labels).length > 0)) topology.relabel(node, labels);
  if (replaces(mask, "position", position !== undefined)) {
    node.position = position;
    topology.unplaced.add(node);
  }
}

/** @param {Topology} topology @param {Api.Link} given @param {string | undefined} mask */
function updateLink(topology, { id, cost, capacity, delay, weights, tags }, mask) {
  const [link] = topology.select({ id });
  if (replaces(mask, "cost", cost !== undefined)) link.cost = cost ?? topology.distance(link.a, link.b);
  if (replaces(mask, "capacity", capacity !== undefined)) link.capacity = capacity ?? Infinity;
  if (replaces(mask, "delay", delay !== undefined)) link.delay = delay ?? link.cost;
  if (replaces(mask, "weights", Object.keys(weights).length > 0)) link.weights = weights;
  if (replaces(mask, "tags", tags.length > 0)) link.tags = tags;
}
