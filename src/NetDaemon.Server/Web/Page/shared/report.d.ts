/** What the worker tells the panels. */

/** Both are missing while the question is under way. */
type Answer<T> = { value?: T; error?: string };
type Named = { id: string; name: string };
/** Something that a click leads to. */
type Target = { place: Partial<Place>; name: string };
type Connection = { state: "loading" | "live" | "stale"; since: number; cause: string };

/** What a figure did within a moment. */
type Swing = { low: number; high: number; last: number };
type Sample = { time: number; objective: Swing; waiting: Swing };
type ClusterReport = { gate: Named; load: number; colour: number };
type ConstraintsReport = Omit<Api.Constraints, "byRoot" | "pinned"> & {
  byRoot: Some<{ root: Named; limits: Api.RootLimits }>; pins: Some<Target>;
  maxDelay: number | undefined; tolerance: number; filter: Api.Filter | undefined;
};
/** `kind` is the second tree's, and `partner` the one that is not chosen. */
type Pair = { first: string; second: string; kind: string; partner: string };
type TreeReport = {
  name: string; traits: Api.Traits; capacity: number; summary: Api.Summary; samples: Sample[];
  /** The value is NaN while no receiver is served. */
  objective: { label: string; value: number; isCost: boolean };
  /** Missing for a tree that serves all. */
  receivers: { served: number; all: number; relays: number } | undefined;
  upkeep: Api.Upkeep | undefined; bandwidth: number; priority: number; constraints: ConstraintsReport;
  pair: Pair | undefined; clusters: Some<ClusterReport>; fullest: number;
  room: { clusters: number; demand: number }; waiting: Some<{ node: Named; reason: string }>;
};

type Standing = {
  tree: string; role: Role; reason: string; blockedBy: string; way: Some<Named>; root: Named | undefined;
};
type NodeReport = Named & Pick<Api.Node, "demand" | "position"> & {
  labels: Some<[string, string]>; standings: Some<Standing>; cluster: ClusterReport | undefined;
  detour: Detour | undefined; links: Some<{ neighbour: Named; link: Target; state: Chosen["state"] }>;
};
type LinkReport = Pick<Api.Link, "id" | "cost" | "capacity" | "delay"> & {
  a: Named; b: Named; weights: Some<[string, number]>; tags: Some<Target>; trees: Some<string>;
};
/** The chosen node, or the chosen links. `link` is set where that is one. */
type Chosen = {
  name: string; exists: boolean; state: "up" | "down" | "drained"; causes: Some<string>;
  /** `hasDeed` is false where the intent is fulfilled already. */
  intent: Intent | undefined; hasDeed: boolean;
  node: NodeReport | undefined; link: LinkReport | undefined; links: Some<Target>;
};

/** `before` is missing where the page never saw it. */
type Shift = { label: string; before: number | undefined; after: number };
/** What a revision, a preview or a proposal does to one tree. */
type Effect = {
  tree: string; fate: "created" | "deleted" | "changed"; shifts: Shift[];
  moved: Some<{ node: Named; from: Named; to: Named }>; cutOff: Some<Named>; served: Some<Named>;
  newRelays: Some<Named>; dropped: Some<Named>;
  /** The other tree of its pair, where that does not change. */
  calmPartner: string | undefined;
};
/** Which preview is shown, with a digest of its changes. */
type Basis = { revision: string; changes: string };
type WhatIf = {
  events: Api.Event[]; basis: Basis; effects: Some<Effect>; omitted: boolean;
  /** How many nodes would be cut off, and in how many trees. */
  harm: { nodes: number; trees: number };
};
type OptimizationReport = {
  steps: { time: number; cost: number }[]; last: Api.Progress | undefined; isRunning: boolean;
  error: string; effects: Some<Effect>; isOutdated: boolean;
};

type Path = { connected: boolean; capacity: Api.Real; way: Some<Named>; to: Named };
type Weakness = Target & { nodes: number; demand: number };
type UseReport = Target & { reserved: number; capacity: number; isNearlyFull: boolean; holders: Some<Api.Reservation> };
type Lagging = { total: number; revision: number; behind: Some<Omit<Api.Agent, "node"> & { node: Named }> };
/** `home` is missing for a node that waited before the failure. */
type Detour = { node: Named; parent: Named | undefined; home: Named | undefined };
type Sharing = { receiver: Named; feeds: string[]; shared: Some<Target>; avoidable: boolean; onlyTags: boolean };
type PairReport = { receivers: number; safe: number; exposed: Some<Sharing> };

type Line = { text: string; tone: string };
type Stamp = { revision: number; time: string | undefined; author: string };
/** A revision in the list. Each effect is a sentence. */
type Entry = Stamp & Line & { effects: { tree: string; text: string }[] };
type LogReport = { entries: Entry[]; through: number; oldest: number; isReading: boolean; error: string };
type RevisionReport = Stamp & {
  isLoad: boolean; lines: Some<Line & { place?: Partial<Place> }>; effects: Some<Effect>;
};

/** All that the panels show. No list in it is long, whatever the size of the network. */
type PageReport = {
  place: Place; connection: Connection;
  /** Missing until the first snapshot is whole. */
  revision: string | undefined;
  nodes: number; links: number; arrangement: "map" | "plane" | "automatic"; withoutPosition: number;
  legend: { roles: Role[]; lines: string[] };
  tree: TreeReport | undefined; down: Some<Target & { causes: string[] }>;
  chosen: Chosen | undefined; chosenRevision: Answer<RevisionReport>; log: LogReport;
  whatIf: Answer<WhatIf>; optimization: OptimizationReport | undefined;
  path: Answer<Path>; weak: Answer<Some<Weakness>>; agents: Answer<Lagging>;
  detours: Answer<Some<Detour>>; pair: Answer<PairReport>;
  /** Missing where no tree has a bandwidth, and the second also unless one link is chosen. */
  fullest: Answer<Some<UseReport>> | undefined; linkUse: Answer<Some<UseReport>> | undefined;
};
