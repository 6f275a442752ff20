/** What passes between the page and its worker. */

/** What is looked at. The page's address holds it, and "" stands for none. */
type Place = {
  network: string; tree: string;
  /** The chosen node, and a second one for their path. */
  node: string; to: string;
  /** The chosen link: by its id, by its two ends, or all those with a tag. */
  link: string; a: string; b: string; tag: string;
  /** "1" while the failure of what is chosen, or the weak points, are shown. */
  whatif: string; weak: string;
};

/** The point of the drawing in the middle of the map, and the pixels to one of its units. */
type Camera = { x: number; y: number; scale: number };
type Viewport = { width: number; height: number; ratio: number };
type Point = { x: number; y: number };
type Colour = "ground" | "land" | "ink" | "muted" | "link" | "accent" | "warning" | "danger" | "glow";
type Palette = Record<Colour, string> & { clusters: string[]; font: string };
type Role = "root" | "source" | "member" | "relay" | "waiting" | "down" | "avoided" | "outside";

/** A node that has just moved, and its new parent. */
type Pulse = { at: Point; parent: Point | undefined; time: number };
type Frame = { network: string; image: ImageBitmap; camera: Camera; viewport: Viewport; pulses: Pulse[] };
type Audience = { report(report: PageReport): void; frame(frame: Frame): void };
type Hit = { place: Partial<Place>; title: string; note: string };

/** The start of a list that may be long. */
type Some<T> = { first: T[]; count: number };
/** Both are missing while the question is under way. */
type Answer<T> = { value?: T; error?: string };
type Named = { id: string; name: string };
type Sample = { time: number; cost: number; waiting: number };
type Connection = { state: "loading" | "live" | "stale"; since: number; cause: string };

type ClusterReport = { gate: Named; load: number; colour: number };
type ConstraintsReport = Omit<Api.Constraints, "byRoot" | "pinned"> & {
  byRoot: Some<{ root: Named; limits: Api.RootLimits }>; pins: Some<{ a: Named; b: Named }>;
};
type TreeReport = {
  name: string; traits: Api.Traits; weight: string; capacity: number; summary: Api.Summary; samples: Sample[];
  upkeep: Api.Upkeep | undefined; clusters: Some<ClusterReport>; waiting: Some<Named>;
  bandwidth: number; priority: number; constraints: ConstraintsReport;
};
type Standing = {
  tree: string; role: Role; reason: string; blockedBy: string; way: Some<Named>; root: Named | undefined;
};
type LinkReport = Omit<Api.Link, "a" | "b"> & { a: Named; b: Named };
type NodeReport = Named & Omit<Api.Node, "id" | "causes"> & {
  standings: Some<Standing>; cluster: ClusterReport | undefined; links: Some<LinkReport>;
};
type Effect = {
  tree: string; costChange: number; moved: Some<{ node: Named; parent: Named }>; cutOff: Some<Named>;
  served: Some<Named>;
};
/** Which preview is shown, with digests of the nodes that it cuts off and of all its changes. */
type Basis = { cursor: Api.Cursor; cutOff: string; changes: string };
/** One cause of what is chosen, and the event that lifts it. */
type Hold = { cause: string; restore: Api.Event };
type WhatIf = { events: Api.Event[]; basis: Basis; effects: Some<Effect>; omitted: boolean };
type Path = { connected: boolean; capacity: Api.Real; way: Some<Named> };
type Weakness = { place: Partial<Place>; name: string; nodes: number; demand: number };
type UseReport = {
  place: Partial<Place>; from: Named; to: Named; reserved: number; capacity: number; isNearlyFull: boolean;
  holders: Some<Api.Reservation>;
};
type Lagging = { total: number; revision: number; behind: Some<Api.Agent> };
type Entry = { revision: string; text: string; tone: string; further: number; moved: number };

/** All that the panels show. No list in it is long, whatever the size of the network. */
type PageReport = {
  place: Place; connection: Connection;
  /** Missing until the first snapshot is whole. */
  revision: string | undefined;
  nodes: number; links: number; arrangement: "map" | "plane" | "automatic"; legend: (Role | "failed")[];
  tree: TreeReport | undefined;
  node: NodeReport | undefined; chosenLinks: Some<LinkReport>; holds: Some<Hold>;
  whatIf: Answer<WhatIf>; path: Answer<Path>; weak: Answer<Some<Weakness>>; agents: Answer<Lagging>;
  /** Missing where no tree has a bandwidth, and the second also unless one link is chosen. */
  fullest: Answer<Some<UseReport>> | undefined; linkUse: Answer<Some<UseReport>> | undefined;
  entries: Entry[];
};
