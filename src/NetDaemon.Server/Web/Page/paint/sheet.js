import { turn } from "../layout/mercator.js";
import { glyphs, roles } from "../shared/glyphs.js";

const shapes = new Map(roles.map((role) => [role, new Path2D(glyphs[role].path)]));

// Stroking takes more than linear time in the length of one path.
const linesPerStroke = 200;

/** @typedef {{ colour: string, width: number, alpha?: number, dash?: number[] }} Pen */

/** One frame being painted. It takes points of the drawing, and leaves out what is beyond the viewport. */
export class Sheet {
  /**
   * @param {OffscreenCanvasRenderingContext2D} context @param {Camera} camera @param {Viewport} viewport
   * @param {Palette} palette @param {import("../layout/layout.js").Layout} layout
   */
  constructor(context, camera, viewport, palette, layout) {
    this.context = context;
    this.viewport = viewport;
    this.palette = palette;
    this.scale = camera.scale;
    this.left = viewport.width / 2 - camera.x * camera.scale;
    this.top = viewport.height / 2 - camera.y * camera.scale;
    this.wraps = layout.arrangement === "map";
    /** The pixels between neighbouring nodes, which decide the level of detail. */
    this.room = layout.spacing * camera.scale;
    /** A member's. */
    this.radius = Math.min(6, Math.sqrt(this.room) * 0.62 - 0.4);
    /** Applies to all that is painted next. */
    this.opacity = 1;
    context.setTransform(viewport.ratio, 0, 0, viewport.ratio, 0, 0);
    context.lineJoin = "round";
  }

  /** @param {Point} point */
  x = (point) => point.x * this.scale + this.left;

  /** @param {Point} point */
  y = (point) => point.y * this.scale + this.top;

  /** @param {Point} point @returns {Point} */
  pixel = (point) => ({ x: this.x(point), y: this.y(point) });

  /** @param {Point} point @param {number} margin How far beyond the edge it may be, in pixels. */
  shows(point, margin = 24) {
    const [x, y, { width, height }] = [this.x(point), this.y(point), this.viewport];
    return x > -margin && y > -margin && x < width + margin && y < height + margin;
  }

  /** What to add to b so that a line from a takes the short way round the globe. @param {Point} a @param {Point} b */
  shift = (a, b) => (this.wraps && Math.abs(b.x - a.x) > turn / 2 ? Math.sign(a.x - b.x) * turn : 0);

  /** @param {Point} a @param {Point} b @returns {Point} */
  middle = (a, b) => ({ x: (a.x + b.x + this.shift(a, b)) / 2, y: (a.y + b.y) / 2 });

  /** @param {Pen} pen @param {(line: (a: Point, b: Point) => void) => void} trace Calls back for each line. */
  lines({ colour, width, alpha = 1, dash = [] }, trace) {
    const { context, viewport } = this;
    context.save();
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha * this.opacity });
    context.lineCap = width > 1 && dash.length === 0 ? "round" : "butt";
    context.setLineDash(dash);
    context.beginPath();
    let count = 0;

    /** @param {number} ax @param {number} ay @param {number} bx @param {number} by */
    function segment(ax, ay, bx, by) {
      if (Math.max(ax, bx) < 0 || Math.min(ax, bx) > viewport.width) return;
      if (Math.max(ay, by) < 0 || Math.min(ay, by) > viewport.height) return;
      context.moveTo(ax, ay);
      context.lineTo(bx, by);
      if (++count % linesPerStroke > 0) return;
      context.stroke();
      context.beginPath();
    }

    trace((a, b) => {
      const shift = this.shift(a, b) * this.scale;
      segment(this.x(a), this.y(a), this.x(b) + shift, this.y(b));
      if (shift !== 0) segment(this.x(a) - shift, this.y(a), this.x(b), this.y(b));
    });
    context.stroke();
    context.restore();
  }

  /** @param {Pen} pen @param {Point[]} points */
  path(pen, points) {
    this.lines(pen, (line) => points.forEach((point, index) => index > 0 && line(points[index - 1], point)));
  }

  /** @param {Role} role @param {Point} point @param {number} radius @param {string} [cluster] A colour. */
  glyph(role, point, radius, cluster = this.palette.clusters[0]) {
    const [{ context, palette }, { fill, stroke, width }] = [this, glyphs[role]];
    const shape = /** @type {Path2D} */ (shapes.get(role));
    context.save();
    context.transform(radius, 0, 0, radius, this.x(point), this.y(point));
    context.globalAlpha = this.opacity;
    context.lineCap = "round";
    if (fill) {
      context.fillStyle = fill === "cluster" ? cluster : palette[fill];
      context.fill(shape);
    }

    context.strokeStyle = stroke === "cluster" ? cluster : palette[stroke];
    context.lineWidth = width;
    context.stroke(shape);
    context.restore();
  }

  /** @param {Pen} pen @param {Point} point @param {number} radius */
  ring({ colour, width, dash = [] }, point, radius) {
    if (!this.shows(point)) return;
    const { context } = this;
    context.save();
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.setLineDash(dash);
    context.beginPath();
    context.arc(this.x(point), this.y(point), radius, 0, 2 * Math.PI);
    context.stroke();
    context.restore();
  }
}
