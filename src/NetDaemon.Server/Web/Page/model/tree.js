import { Code, Refusal } from "../shared/daemon.js";
import { Figures } from "./figures.js";
import { isDrained } from "./topology.js";

/** @import { Node } from "./topology.js" */

const lists = /** @type {const} */ (["Roots", "Sources", "Receivers", "Avoid"]);

/** @param {Api.Placement | undefined} placement */
export const isAttached = (placement) => placement?.state === "PLACEMENT_STATE_ATTACHED";

/** @param {Api.Placement | undefined} placement */
export const isWaiting = (placement) => placement?.state === "PLACEMENT_STATE_UNATTACHED";

/** The role of a node that is down, in any tree. @param {Node} node @returns {Role | undefined} */
export const roleOfHeld = (node) => (!node.down ? undefined : isDrained(node) ? "drained" : "down");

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
  /** @type {Pick<ConstraintsReport, "maxDelay" | "tolerance" | "filter">} */
  limits = { maxDelay: undefined, tolerance: 0, filter: undefined };

  /** @param {Api.Spec} spec @param {Sample[]} samples Its figures so far. @param {Api.Traits[]} allTraits */
  constructor(spec, samples, allTraits) {
    const traits = allTraits.find(({ field }) => spec[field]);
    if (!traits) {
      const message = `Tree ${spec.name} is of a kind that this page does not know. Reload the page.`;
      throw new Refusal({ code: Code.unimplemented, message });
    }

    this.name = spec.name;
    this.figures = new Figures(samples);
    this.traits = traits;
    const rules = spec[traits.field] ?? {};
    /** For the second tree of a pair, the first one's name. */
    this.first = rules.of;
    this.#configure(spec);
    this.lists = {
      Roots: new Set(rules.roots),
      Sources: new Set(rules.sources ?? (rules.source ? [rules.source] : [])),
      Receivers: new Set(rules.receivers),
      Avoid: new Set(rules.avoid),
    };
  }

  get objectiveLabel() {
    return this.traits.objectiveLabel.replace("{weight}", () => this.weight);
  }

  get isObjectiveCost() {
    return !this.traits.isExact && this.weight === "cost";
  }

  /** NaN where it is the worst of no path at all. @param {Api.Summary} summary */
  objectiveIn({ objective, attached }) {
    return this.traits.isExact && attached <= 1 ? NaN : Number(objective);
  }

  /** Whether a node is in the tree for its own sake. @param {string} id */
  serves(id) {
    return this.servesAll || this.lists.Receivers.has(id) || this.lists.Sources.has(id);
  }

  /** @param {Api.Delta} delta @param {number} revision */
  install({ changes, members, summary, updatedSpec }, revision) {
    if (updatedSpec) this.#configure(updatedSpec);
    for (const change of changes) {
      if (isAttached(change) || isWaiting(change)) this.placements.set(change.node, change);
      else this.placements.delete(change.node);
    }

    for (const list of lists) {
      members?.[`add${list}`].forEach((id) => this.lists[list].add(id));
      members?.[`remove${list}`].forEach((id) => this.lists[list].delete(id));
    }

    if (summary) this.figures.record(revision, (this.summary = summary), this.objectiveIn(summary));
  }

  /** @param {Node} node @param {Api.Placement | undefined} placement @returns {Role} */
  roleOf(node, placement = this.placements.get(node.id)) {
    const [{ id }, held] = [node, roleOfHeld(node)];
    if (held) return held;
    if (!placement) return this.lists.Avoid.has(id) ? "avoided" : "outside";
    if (isWaiting(placement)) return "waiting";
    if (!placement.parent) return "root";
    if (this.lists.Sources.has(id)) return "source";
    return this.serves(id) ? "member" : "relay";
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
    const weight = rules.weight || this.traits.defaultWeight;

    // One chart cannot show two weights.
    if (this.weight && this.weight !== weight) this.figures = new Figures();
    this.weight = weight;
    this.limits = { maxDelay: rules.maxDelay, tolerance: spec.tolerance ?? 0, filter: spec.filter };
    this.upkeep = spec.upkeep;
    this.constraints = rules.constraints ?? {};
    [this.bandwidth, this.priority] = [spec.bandwidth ?? 0, spec.priority ?? 0];
  }
}
