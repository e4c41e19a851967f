// Draws marks on a canvas: areas, strokes and dots that lie flat, in the looks that the data gives.
class MarkPainter {
  static DETAIL_SCALE = 1.5; // pixels to a metre, below which details are left out
  static HALO = { stroke: "#ffd21f", width: 8 };
  static SELECTED = { stroke: "#111111", width: 1.6 };
  #paths = new WeakMap();
  #hatches = new Map();

  constructor(pen, scene) {
    Object.assign(this, { pen, scene });
  }

  // `matrix` leads from metres about the scene's origin to pixels, of which `scale` make a metre.
  begin(matrix, scale, ratio) {
    Object.assign(this, { scale, ratio, matrix: new DOMMatrix().scale(ratio).multiply(matrix) });
    Object.assign(this.pen, { lineJoin: "round" }).setTransform(this.matrix);
  }

  path({ rings = [], strokes = [] }) {
    const [path, [x0, y0]] = [new Path2D(), this.scene.origin];
    const trace = (points) => points.forEach(([x, y], k) => path[k ? "lineTo" : "moveTo"](x - x0, y - y0));
    for (const ring of rings) {
      trace(ring);
      path.closePath();
    }
    strokes.forEach(trace);
    return path;
  }

  dots(points, radius) {
    const [path, [x0, y0], metres] = [new Path2D(), this.scene.origin, radius / this.scale];
    for (const [x, y] of points) {
      path.moveTo(x - x0 + metres, y - y0);
      path.arc(x - x0, y - y0, metres, 0, 2 * Math.PI);
    }
    return path;
  }

  kept(owner, make) {
    return this.#paths.get(owner) ?? this.#paths.set(owner, make()).get(owner);
  }

  pathOf(mark) {
    return mark.dots ? this.dots(mark.dots, this.scene.looks[mark.look].radius) : this.kept(mark, () => this.path(mark));
  }

  mark(mark) {
    const look = this.scene.looks[mark.look];
    if (look.detail && this.scale < MarkPainter.DETAIL_SCALE) return;
    this.draw(this.pathOf(mark), this.bordered(look, mark.border));
  }

  bordered(look, border) {
    if (!border) return look;
    const { stroke, width } = this.scene.looks[border];
    return { ...look, stroke, width };
  }

  draw(path, { fill, stroke, width = 1, dashes = [], hatch }) {
    const { pen, scale } = this;
    for (const style of [fill, hatch && this.#hatch(hatch, stroke)]) {
      if (!style) continue;
      pen.fillStyle = style;
      pen.fill(path, "evenodd");
    }
    if (!stroke) return;
    pen.strokeStyle = stroke;
    pen.lineWidth = width / scale;
    if (dashes.length) pen.setLineDash(dashes.map((pixels) => pixels / scale));
    pen.stroke(path);
    if (dashes.length) pen.setLineDash([]);
  }

  #hatch(spacing, colour) {
    const key = `${spacing} ${colour} ${this.ratio}`;
    if (!this.#hatches.has(key)) {
      const side = Math.round(Math.abs(spacing) * this.ratio);
      const pen = Dom.html("canvas", { width: side, height: side }).getContext("2d");
      Object.assign(pen, { strokeStyle: colour, lineWidth: 0.6 * this.ratio, globalAlpha: spacing > 0 ? 1 : 0.45 });
      pen.moveTo(0, spacing > 0 ? side : 0);
      pen.lineTo(side, spacing > 0 ? 0 : side);
      pen.stroke();
      this.#hatches.set(key, this.pen.createPattern(pen.canvas, "repeat"));
    }
    const pattern = this.#hatches.get(key);
    pattern.setTransform(this.matrix.inverse());
    return pattern;
  }
}
