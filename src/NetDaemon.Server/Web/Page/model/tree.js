import { Code, Refusal } from "../shared/daemon.js";

/** @import { Node } from "./topology.js" */

const lists = /** @type {const} */ (["Roots", "Sources", "Receivers", "Avoid"]);
const sampleMs = 500;
const mostSamples = 600;

/** @param {Api.Placement | undefined} placement */
export const isAttached = (placement) => placement?.state === "PLACEMENT_STATE_ATTACHED";

/** @param {Api.Placement | undefined} placement */
export const isWaiting = (placement) => placement?.state === "PLACEMENT_STATE_UNATTACHED";

/** @param {Api.Placement} change */
export const isMove = ({ parent, previousParent }) => parent !== "" && previousParent !== "";

/** One tree, as its deltas have left it. */
export class Tree {
  /** @type {Map<string, Api.Placement>} */ placements = new Map();
  /** @type {Api.Summary} */ summary = { objective: 0, cost: 0, attached: 0, unattached: 0, detoured: 0 };
  /** Each cluster's colour by its gate, which it keeps while it lasts. @type {Map<string, number>} */
  colours = new Map();
  capacity = Infinity;
  servesAll = false;
  weight = "";
  bandwidth = 0;
  priority = 0;
  /** @type {Api.Upkeep | undefined} */ upkeep;
  /** @type {Api.Constraints} */ constraints = {};

  /** @param {Api.Spec} spec @param {Sample[]} samples Its figures so far. @param {Api.Traits[]} allTraits */
  constructor(spec, samples, allTraits) {
    const traits = allTraits.find(({ field }) => spec[field]);
    if (!traits) {
      const message = `Tree ${spec.name} is of a kind that this page does not know. Reload the page.`;
      throw new Refusal({ code: Code.unimplemented, message });
    }

    this.name = spec.name;
    this.samples = samples;
    this.traits = traits;
    const rules = spec[traits.field] ?? {};
    this.#configure(spec);
    this.lists = {
      Roots: new Set(rules.roots),
      Sources: new Set(rules.sources ?? (rules.source ? [rules.source] : [])),
      Receivers: new Set(rules.receivers),
      Avoid: new Set(rules.avoid),
    };
  }

  /** @param {Api.Delta} delta */
  install({ changes, members, summary, updatedSpec }) {
    if (updatedSpec) this.#configure(updatedSpec);
    for (const change of changes) {
      if (isAttached(change) || isWaiting(change)) this.placements.set(change.node, change);
      else this.placements.delete(change.node);
    }

    for (const list of lists) {
      members?.[`add${list}`].forEach((id) => this.lists[list].add(id));
      members?.[`remove${list}`].forEach((id) => this.lists[list].delete(id));
    }

    if (summary) this.#record(summary);
  }

  /** @param {Node} node @param {Api.Placement | undefined} placement @returns {Role} */
  roleOf({ id, down }, placement = this.placements.get(id)) {
    if (down) return "down";
    if (!placement) return this.lists.Avoid.has(id) ? "avoided" : "outside";
    if (isWaiting(placement)) return "waiting";
    if (!placement.parent) return "root";
    if (this.lists.Sources.has(id)) return "source";
    return this.servesAll || this.lists.Receivers.has(id) ? "member" : "relay";
  }

  /** The ids from a node to its root; none unless it is attached. @param {string} id */
  wayToRoot(id) {
    const way = [];
    for (let step = this.placements.get(id); step && isAttached(step); step = this.placements.get(step.parent)) {
      way.push(step.node);
    }

    return way;
  }

  /** Takes all of a spec but its lists. @param {Api.Spec} spec */
  #configure(spec) {
    const rules = spec[this.traits.field] ?? {};
    this.capacity = Number(rules.capacity ?? Infinity);
    this.servesAll = this.traits.traffic === "up" || rules.spanAll === true;
    this.weight = rules.weight || this.traits.defaultWeight;
    this.upkeep = spec.upkeep;
    this.constraints = rules.constraints ?? {};
    [this.bandwidth, this.priority] = [spec.bandwidth ?? 0, spec.priority ?? 0];
  }

  /** @param {Api.Summary} summary */
  #record(summary) {
    this.summary = summary;
    const [now, last] = [Date.now(), this.samples.at(-1)];
    const figures = { cost: Number(summary.cost), waiting: summary.unattached };
    if (last && now - last.time < sampleMs) Object.assign(last, figures);
    else if (this.samples.push({ time: now, ...figures }) > mostSamples) this.samples.shift();
  }
}
