/** What passes between the page and its worker. report.d.ts has the reports. */

/** What is looked at. The page's address holds it, and "" stands for none. */
type Place = {
  network: string; tree: string;
  /** The chosen node, and a second one for their path. */
  node: string; to: string;
  /** The chosen link: by its id, by its two ends, or all those with a tag. */
  link: string; a: string; b: string; tag: string;
  /** The `Intent` that is previewed for what is chosen, or "1" for its failure or repair. "lift" takes the cause. */
  whatif: string; cause: string;
  /** The chosen revision. */
  revision: string;
  /** "1" while the weak points are shown. */
  weak: string;
};
type Intent = "fail" | "drain" | "repair" | "lift";

/** By key, the lists that the user has opened, each with the first item of its page. */
type Pages = Map<string, number>;
/** The part of a list that is shown. */
type Some<T> = { key: string; shown: T[]; from: number; count: number; isOpen: boolean };

/** The point of the drawing in the middle of the map, and the pixels to one of its units. */
type Camera = { x: number; y: number; scale: number };
type Viewport = { width: number; height: number; ratio: number };
type Point = { x: number; y: number };
/** How many of the oldest nodes and links a layout was made from. */
type Extent = { nodes: number; links: number };
/** A node near a camera, and where a layout had it. Without positions, a camera means nothing by itself. */
type Landmark = Point & Extent & { node: string };
type View = { camera?: Camera; landmark?: Landmark };

type Colour =
  "ground" | "land" | "ink" | "muted" | "link" | "accent" | "good" | "warning" | "danger" | "glow" | "partner";
type Palette = Record<Colour, string> & { clusters: string[]; font: string };
type Role = "root" | "source" | "member" | "relay" | "waiting" | "down" | "drained" | "avoided" | "outside";

/** A node that has just moved, and its new parent. */
type Pulse = { at: Point; parent: Point | undefined; time: number };
type Frame = {
  network: string; image: ImageBitmap; camera: Camera; viewport: Viewport; pulses: Pulse[];
  landmark: Landmark | undefined;
  /** Set where the layout has moved the last landmark, and the camera has followed it. */
  hasFollowed: boolean;
};
type Audience = { report(report: PageReport): void; frame(frame: Frame): void };
type Hit = { place: Partial<Place>; title: string; note: string };
