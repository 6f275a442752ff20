import { clone, create, merge } from "@bufbuild/protobuf";
import * as v1 from "./v1.js";

const listNames = ["roots", "sources", "receivers", "avoid"] as const;

/** One tree at its mirror's revision. Its messages belong to the mirror, and are not to be changed. */
export interface MirroredTree {
  /** With its settings, and its lists of roots, sources, receivers and avoided nodes, up to date. */
  readonly spec: v1.TreeSpec;
  readonly summary: v1.TreeSummary;
  /** The attached and the waiting nodes. In a mirror of one node: that node and its children. */
  readonly placements: ReadonlyMap<string, v1.Placement>;
  /** The placements whose parent is this node, in the order of their ids. */
  children(node: string): v1.Placement[];
  /** The node's placement, then its parent's, and so on, as far as the mirror holds them. */
  wayToRoot(node: string): v1.Placement[];
}

export class Tree implements MirroredTree {
  spec: v1.TreeSpec;
  summary = create(v1.TreeSummarySchema);
  readonly placements = new Map<string, v1.Placement>();

  // Made at the first question, and kept up from then on.
  #children: Map<string, Set<string>> | undefined;

  constructor(spec: v1.TreeSpec) {
    this.spec = clone(v1.TreeSpecSchema, spec);
  }

  children(node: string): v1.Placement[] {
    if (!this.#children) {
      this.#children = new Map();
      this.placements.forEach((placement) => this.#index(placement));
    }
    return [...(this.#children.get(node) ?? [])].sort().map((child) => this.placements.get(child)!);
  }

  wayToRoot(node: string): v1.Placement[] {
    const way: v1.Placement[] = [];
    for (let step = this.placements.get(node); step; step = this.placements.get(step.parent)) {
      way.push(step);
    }
    return way;
  }

  /** `only` is the node that the watch is filtered by, or empty. */
  install(delta: v1.TreeDelta, only: string): void {
    this.summary = delta.summary ?? this.summary;
    if (delta.updatedSpec) {
      this.spec = withListsOf(this.spec, delta.updatedSpec);
    }
    if (delta.members) {
      changeLists(this.spec, delta.members);
    }
    for (const change of delta.changes) {
      this.#unindex(change.node);

      // Nothing more will be heard of a child that has moved away.
      if (change.state === v1.PlacementState.REMOVED || (only && change.node !== only && change.parent !== only)) {
        this.placements.delete(change.node);
      } else {
        this.placements.set(change.node, { ...change, previousParent: "" });
        this.#index(change);
      }
    }
  }

  #index({ node, parent }: v1.Placement): void {
    if (parent) {
      this.#children?.set(parent, (this.#children.get(parent) ?? new Set<string>()).add(node));
    }
  }

  #unindex(node: string): void {
    const parent = this.placements.get(node)?.parent ?? "";
    const siblings = this.#children?.get(parent);
    if (siblings?.delete(node) && siblings.size === 0) {
      this.#children?.delete(parent);
    }
  }
}

/** Joins a delta that came in several messages. The first piece becomes the whole. */
export function joinPieces(pieces: v1.TreeDelta[]): v1.TreeDelta {
  const whole = pieces[0]!;
  for (const piece of pieces.slice(1)) {
    merge(v1.TreeDeltaSchema, whole, piece);
  }
  if (whole.spec && whole.members) {
    changeLists(whole.spec, whole.members);
    delete whole.members;
  }
  return whole;
}

function listsOf(spec: v1.TreeSpec): Partial<Record<(typeof listNames)[number], string[]>> | undefined {
  return spec.kind.value;
}

function withListsOf(held: v1.TreeSpec, updated: v1.TreeSpec): v1.TreeSpec {
  const whole = clone(v1.TreeSpecSchema, updated);
  const lists = listsOf(whole);
  for (const name of listNames) {
    if (lists?.[name]) {
      lists[name] = listsOf(held)?.[name] ?? [];
    }
  }
  return whole;
}

function changeLists(spec: v1.TreeSpec, change: v1.Membership): void {
  const lists = listsOf(spec);
  for (const [name, added, removed] of [
    ["roots", change.addRoots, change.removeRoots],
    ["sources", change.addSources, change.removeSources],
    ["receivers", change.addReceivers, change.removeReceivers],
    ["avoid", change.addAvoid, change.removeAvoid],
  ] as const) {
    if (lists?.[name] && added.length + removed.length > 0) {
      const nodes = new Set(lists[name].concat(added));
      removed.forEach((node) => nodes.delete(node));
      lists[name] = [...nodes];
    }
  }
}
