/** The parts of the API's JSON that the page reads. protos/netd/v1 says what they mean. */
declare namespace Api {
  type Real = number | "Infinity" | "-Infinity" | "NaN";
  type Position = { x: number; y: number };
  type Network = { name: string; geometry: string; mesh: boolean };
  type Cursor = { history: string; revision: string };
  type Summary = { objective: Real; cost: Real; attached: number; unattached: number; detoured: number };
  type NetworkStatus = { network: Network; nodes: number; links: number; trees: Record<string, Summary> };
  type Held = { down: boolean; causes: string[] };
  type Node = Held & { id: string; demand?: number; position?: Position; labels: Record<string, string> };
  type Link = Held & {
    id: string; a: string; b: string; directed: boolean; cost?: number; capacity?: Real; delay?: number;
    weights: Record<string, number>; tags: string[];
  };
  type LinkSelector = { id?: string; ends?: { a: string; b: string }; tag?: string };
  type NodeSelector = { id: string };
  type Event = {
    join?: { node: Node; links: Link[] };
    leave?: NodeSelector;
    failNode?: NodeSelector;
    restoreNode?: NodeSelector;
    updateNode?: { node: Node; mask?: string };
    addLink?: Link;
    removeLink?: LinkSelector;
    failLink?: LinkSelector;
    restoreLink?: LinkSelector;
    updateLink?: { link: Link; mask?: string };
    createTree?: Spec;
    updateTree?: { spec: Spec; mask: string };
    deleteTree?: { name: string };
    updateMembers?: Membership;
    cause?: string;
  };
  /** What one kind of tree is like. Its `field` is the member of a spec that holds its rules. */
  type Traits = {
    name: string; field: string; traffic: "up" | "down" | "both"; isExact: boolean; hasClusters: boolean;
    defaultWeight: string; objectiveLabel: string;
  };
  type Rules = {
    roots?: string[]; source?: string; sources?: string[]; receivers?: string[]; avoid?: string[];
    capacity?: Real; spanAll?: boolean; weight?: string; constraints?: Constraints; maxDelay?: number; of?: string;
  };
  type Filter = { minCapacity: number; excludeTags: string[] };
  type RootLimits = { maxGates?: number; maxLoad?: Real };
  type Constraints = {
    maxChildren?: number; maxHops?: number; maxLinkCost?: Real; eachRoot?: RootLimits;
    byRoot?: Record<string, RootLimits>; noCrossings?: boolean; pinned?: { a: string; b: string }[];
  };
  type Upkeep = { revert: boolean; revertSeconds?: number; movesPerMinute: number };
  type Spec = Partial<Record<string, Rules>>
    & { name: string; upkeep?: Upkeep; bandwidth?: number; priority?: number; tolerance?: number; filter?: Filter };
  type Membership = { tree: string }
    & Record<`${"add" | "remove"}${"Receivers" | "Sources" | "Avoid" | "Roots"}`, string[]>;
  type Placement = {
    node: string; state: string; parent: string; link: string; previousParent: string; reason: string;
    blockedBy?: string;
  };
  type Delta = {
    tree: string; changes: Placement[]; summary?: Summary; spec?: Spec; deleted: boolean; members?: Membership;
    updatedSpec?: Spec;
  };
  type Update = {
    revision: string; reset: boolean; more: boolean; heartbeat: boolean; trees: Delta[]; events: Event[];
    time?: string; author: string;
  };
  type LogPage = {
    updates: Update[]; nextPageToken: string; oldestRevision: string; formerNames: Record<string, string>;
  };
  type Placements = { placements: Placement[]; total: number };
  type ReceiverPaths = {
    receiver: string; feeds: string[]; nodes: string[]; links: string[]; tags: string[]; avoidable: boolean;
  };
  type WatchResponse = { history: string; updates: Update[] };
  type Preview = { revision: string; trees: Delta[]; changesOmitted: boolean };
  type PairAnswer = { connected: boolean; value: Real; path?: { nodes: string[] } };
  type WeakPoint = { link?: LinkSelector; node?: NodeSelector; demand: number; nodes: number };
  type WeakPoints = { points: WeakPoint[]; total: number };
  type Reservation = { tree: string; bandwidth: number; priority: number };
  type DirectionUse = {
    link: string; from: string; to: string; capacity: Real; reserved: number; holders: Reservation[];
  };
  type LinkUse = { directions: DirectionUse[]; total: number };
  type Agent = {
    node: string; state: string; installedRevision?: string; failure?: { message: string }; silent: boolean;
  };
  type Agents = { revision: string; agents: Agent[] };
  type Progress = {
    initialCost: number; bestCost: number; lowerBound: number; moves: number; revision?: string;
    initialAttached: number; attached: number; proposal: string; trees: Delta[]; changesOmitted: boolean;
  };
  type Right = "none" | "read" | "write" | "admin";
  /** The answer of caller.json. */
  type Caller = {
    known: boolean; name: string | null; node: string | null; everywhere: Right;
    networks: { name: string; right: Right }[];
  };
}
