// The 3D view. The viewer's floor is the highest that it shows.
class ModelView extends CanvasView {
  static REVEAL_SCALE = 18; // pixels to a metre
  static SETTLE = 150; // milliseconds after the last move, when it is painted finely
  camera = new ModelCamera(this);
  #alone = null;
  #buffers = new Map();
  #layer = Dom.html("canvas");
  #painted = null;
  #pivot = null;
  #settling = null;

  constructor(viewer, wheelZooms) {
    super(viewer, "model", "The plant in three dimensions", wheelZooms);
  }

  // The module that is shown without the rest, if any.
  get alone() {
    return this.#alone === null ? undefined : this.scene.find({ kind: "module", id: this.#alone });
  }

  showAlone(name) {
    this.#alone = name;
    this.frame(this.alone?.box ?? this.scene.builtUp);
    this.viewer.controls.update();
  }

  shows(record) {
    const { alone, scene, viewer } = this;
    if (record.kind === "item" && record.floors[0] > (viewer.floor ?? Infinity)) return false;
    if (!alone) return true;
    return record.kind === "line" ? scene.linesOf(alone).includes(record) : scene.moduleOf(record) === alone;
  }

  // With a module alone, its lines end just beyond its footprint.
  segmentsOf(line) {
    const top = this.viewer.floor ?? Infinity;
    const segments = Geometry.segments(line.points).filter((_, k) => (line.floors[k]?.[0] ?? 1) <= top);
    if (!this.alone) return segments;
    const window = Geometry.grown(this.alone.box, 2);
    const within = segments.filter((ends) => Geometry.meet(Geometry.bounds(ends), window));
    return within.map((ends) => ends.map((end) => [...Geometry.nearestIn(window, end), end[2]]));
  }

  frame(box, mostScale = CanvasView.MOST_SCALE, heights = null) {
    const within = [...this.scene.items, ...this.scene.features].filter((record) => this.shows(record) && Geometry.encloses(box, record.box));
    const solids = heights ? [{ box, heights }] : [{ box, heights: [0] }, ...within];
    this.camera.fit(solids.flatMap(ModelCamera.cornersOf), mostScale);
    Object.assign(this, { framed: [box, mostScale, heights] }).#pivot = null;
    this.moved();
  }

  reveal(records) {
    if (!records.every((record) => this.shows(record))) this.#alone = this.alone && (this.scene.moduleOf(records[0])?.id ?? null);
    const box = Geometry.bounds(records.flatMap((record) => Geometry.corners(record.box)));
    const levels = records.flatMap(({ heights }) => heights);
    this.frame(Geometry.grown(box, 2), ModelView.REVEAL_SCALE, [Math.min(...levels), Math.max(...levels)]);
  }

  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const [{ camera }, [x0, y0, x1, y1]] = [this, this.scene.extent];
    const least = Math.min(camera.scale, (0.2 * this.width) / Math.max(x1 - x0, y1 - y0));
    camera.keeping(camera.unproject([...pixel, 0]), () => (camera.scale = Geometry.clamp(camera.scale * factor, least, CanvasView.MOST_SCALE)));
    this.#pivot = null;
    this.#inMotion();
  }

  drag(dx, dy, slides) {
    const { camera } = this;
    this.#pivot = slides ? null : (this.#pivot ?? this.#middleOfView());
    if (slides) camera.slide(dx, dy);
    else camera.keeping(this.#pivot, () => camera.aim({ turn: camera.turn + dx / 150, tilt: Geometry.clamp(camera.tilt + dy / 200, 0.05, Math.PI / 2) }));
    this.#inMotion();
  }

  // What the view turns about: the middle of the solids in sight, or else the ground.
  #middleOfView() {
    this.paintNow();
    const sights = [...this.#sights()];
    const items = sights.filter(([{ kind }]) => kind === "item");
    const pixels = (items.length ? items : sights).flatMap(([, each]) => each);
    if (!pixels.length) return this.camera.onLevel([this.width / 2, this.height / 2], 0);
    return this.camera.unproject([0, 1, 2].map((axis) => pixels.reduce((sum, pixel) => sum + pixel[axis], 0) / pixels.length));
  }

  #inMotion() {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      this.#settling = null;
      this.repaint();
    }, ModelView.SETTLE);
    this.framed = null;
    this.moved();
  }

  moved() {
    if (this.framed) {
      clearTimeout(this.#settling);
      this.#settling = null;
    }
    super.moved();
  }

  paint(ratio) {
    const { camera, pen, viewer: { floor } } = this;
    this.caption.textContent = [this.alone && `${this.alone.id} alone`, floor ? `Up to floor ${floor}` : "All floors"].filter(Boolean).join(" · ");
    this.compass.point(([dx, dy]) => [camera.right, camera.down].map((axis) => dx * axis[0] + dy * axis[1]));
    this.#ground(ratio);
    const fineness = this.#settling ? 1 : 2; // twice the pixels smooth the edges
    const painter = new ModelPainter(this, this.#buffer(fineness), fineness);
    painter.paint();
    this.#painted = painter;
    Object.assign(this.#layer, { width: painter.buffer.width, height: painter.buffer.height }).getContext("2d").putImageData(painter.buffer.image, 0, 0);
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.drawImage(this.#layer, 0, 0, this.width, this.height);
    this.#selection();
    new ModelLabeller(this, this.#sights()).place(this.roomOf(this.caption, this.compass.element));
  }

  #buffer(fineness) {
    const [width, height, kept] = [this.width * fineness, this.height * fineness, this.#buffers.get(fineness)];
    if (kept?.width !== width || kept.height !== height) this.#buffers.set(fineness, new DepthBuffer(width, height));
    return this.#buffers.get(fineness);
  }

  #ground(ratio) {
    const { marks, scene, camera, viewer } = this;
    const outline = (module) => marks.kept(module, () => marks.path({ rings: [Geometry.corners(module.box)] }));
    marks.begin(camera.groundMatrix(scene.origin), camera.scale, ratio);
    for (const mark of this.alone ? [] : scene.ground) if (!scene.looks[mark.look].detail) marks.mark(mark);
    for (const module of this.alone ? [this.alone] : scene.modules) {
      marks.draw(outline(module), marks.bordered({ fill: `rgb(${Dom.tint(module.colour, 0.14)})`, stroke: module.colour }, module.border));
    }
    for (const record of viewer.selected.filter((each) => this.shows(each))) {
      const paths = record.kind === "module" ? [outline(record)] : record.kind === "feature" ? scene.marksOf(record).map((mark) => marks.pathOf(mark)) : [];
      for (const look of [MarkPainter.HALO, MarkPainter.SELECTED]) for (const path of paths) marks.draw(path, look);
    }
  }

  // A selected line or item shows through whatever stands before it.
  #selection() {
    const { pen, camera } = this;
    for (const record of this.viewer.selected.filter((each) => ["line", "item"].includes(each.kind) && this.shows(each))) {
      const [path, corners] = [new Path2D(), ModelCamera.cornersOf(record)];
      const [foot, top] = [corners.slice(0, 4), corners.slice(4)];
      const edges = [...Geometry.sides(foot), ...Geometry.sides(top), ...foot.map((corner, k) => [corner, top[k]])];
      for (const ends of record.kind === "line" ? this.segmentsOf(record) : edges) {
        ends.forEach((end, k) => path[k ? "lineTo" : "moveTo"](...camera.project(end).slice(0, 2)));
      }
      for (const { stroke, width } of record.kind === "line" ? [{ ...MarkPainter.HALO, width: 6 }, MarkPainter.SELECTED] : [{ stroke: `${MarkPainter.HALO.stroke}aa`, width: 3 }, { stroke: "#11111199", width: 1 }]) {
        Object.assign(pen, { strokeStyle: stroke, lineWidth: width, lineCap: "round" }).stroke(path);
      }
      pen.lineCap = "butt";
    }
  }

  // For each item and feature in sight, some of the pixels that show it, from the top down, with their depths.
  #sights() {
    const [{ buffer, ratio, hits }, sights, step] = [this.#painted, new Map(), 4];
    for (let y = 2; y < buffer.height / ratio; y += step) {
      for (let x = 2; x < buffer.width / ratio; x += step) {
        const at = ratio * (y * buffer.width + x);
        const { record } = hits[buffer.owners[at]];
        if (record && record.kind !== "line") (sights.get(record) ?? sights.set(record, []).get(record)).push([x, y, buffer.depths[at] / ratio]);
      }
    }
    return sights;
  }

  ownerAt(pixel) {
    if (!this.#painted) return {};
    const { buffer, ratio, hits } = this.#painted;
    const [x, y] = pixel.map((at) => Math.floor(at * ratio));
    return x >= 0 && x < buffer.width && y >= 0 && y < buffer.height ? hits[buffer.owners[y * buffer.width + x]] : {};
  }

  hitAt(pixel) {
    const { scene } = this;
    const named = this.labels.at(pixel);
    if (named?.kind) return { record: named };
    // A pipe is thin, so a near miss counts.
    const around = [[0, 0], [2, 0], [-2, 0], [0, 2], [0, -2]].map(([dx, dy]) => this.ownerAt([pixel[0] + dx, pixel[1] + dy]));
    const solid = around.find(({ record, mark }) => record || mark);
    if (solid) return solid;
    const point = this.camera.onLevel(pixel, 0);
    const module = scene.modules.find((each) => this.shows(each) && Geometry.holds(each.box, point));
    if (module || this.alone) return { record: module };
    const mark = scene.ground.findLast((each) => (each.feature || each.about) && each.rings && Geometry.inside(each.rings, point));
    return mark?.feature ? { record: scene.find({ kind: "feature", id: mark.feature }) } : { mark };
  }
}
