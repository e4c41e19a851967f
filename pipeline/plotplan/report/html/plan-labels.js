// Chooses the plan's labels and where they go. What matters most is placed first.
class PlanLabeller {
  static TAG_SCALE = 5; // pixels to a metre, from which a tag may stand beside its item, and any feature be named

  constructor(plan) {
    Object.assign(this, { plan, scene: plan.scene, layer: plan.labels, selected: new Set(plan.viewer.selected) });
    this.frame = plan.inner;
    this.shapes = new ScreenIndex(this.frame);
    this.boxes = new Map(); // the part of each thing that is in view, in pixels
  }

  place(reserved) {
    const { scene, plan, layer } = this;
    layer.begin(this.frame, reserved);
    const modules = this.#inView(scene.modules);
    const features = this.#inView(scene.features);
    const items = this.#inView(scene.items.filter((item) => ViewerScene.isOn(item.floors, plan.viewer.floor))).reverse();
    const isClose = plan.scale >= PlanLabeller.TAG_SCALE;
    const chosen = [...this.selected].flatMap((record) => [record, ...scene.endsOf(record)]);
    for (const record of chosen.filter((each) => each.kind !== "module" && this.boxes.has(each))) this.#inside(record) || this.#beside(record, true);
    for (const item of isClose ? items : []) this.#inside(item);
    for (const module of modules) this.#module(module, isClose);
    for (const item of items.filter(({ border }) => border === "broken")) this.#inside(item) || this.#beside(item, true);
    for (const line of scene.lines.filter(({ look }) => look === "unrouted")) this.#unrouted(line);
    for (const feature of features.slice(0, LabelLayer.MOST_FEATURES)) this.#inside(feature) || this.#beside(feature, true);
    for (const feature of isClose ? features : []) this.#inside(feature) || this.#beside(feature, false);
    for (const item of items) isClose ? this.#beside(item, true) : this.#inside(item);
    for (const mark of scene.ground.filter(({ label }) => label)) this.#along(mark);
    layer.end();
  }

  #inView(records) {
    const { plan } = this;
    const window = plan.window;
    return records.filter((record) => {
      const whole = plan.boxOf(record);
      if (!Geometry.meet(whole, window)) return false;
      const box = plan.toScreenBox(record.labelBox ?? whole);
      if (!Geometry.meet(box, this.frame)) return false;
      this.boxes.set(record, Geometry.common(record.kind === "feature" ? Geometry.grown(box, 3) : box, this.frame));
      this.shapes.add(this.boxes.get(record), record);
      return true;
    });
  }

  #label = (record) => LabelLayer.of(record, this.selected.has(record));

  // On its own shape, clear of any smaller one that stands over or under it.
  #inside(record) {
    if (this.layer.has(record)) return true;
    const [box, label] = [this.boxes.get(record), this.#label(record)];
    const [across, down, [x, y]] = [box[2] - box[0], box[3] - box[1], Geometry.centre(box)];
    if (Math.min(across, down) < 11) return false;
    const width = this.layer.widthOf(label);
    const upright = across < width - 2;
    if (upright && down < width - 2) return false;
    const [spareX, spareY] = upright ? [across - LabelLayer.HEIGHT, down - width] : [across - width, down - LabelLayer.HEIGHT];
    const shares = [[0, 0], [0, -0.45], [0, 0.45], [-0.45, 0], [0.45, 0], [-0.25, 0], [0.25, 0], [-0.45, -0.45], [0.45, 0.45], [0.45, -0.45], [-0.45, 0.45]];
    const spots = shares.map(([a, b]) => ({ at: [x + a * Math.max(0, spareX), y + b * Math.max(0, spareY)], upright }));
    const area = ({ box: [x0, y0, x1, y1] }) => (x1 - x0) * (y1 - y0);
    const isSmaller = (other) => other.kind === "item" && record.kind !== "module" && area(other) < area(record) - 1e-3;
    return this.layer.place(label, spots, (room) => !this.shapes.meets(Geometry.grown(room, -2), isSmaller));
  }

  // Off the other shapes; or else, if it `insists`, wherever there is no label.
  #beside(record, insists) {
    if (this.layer.has(record)) return true;
    const [box, label] = [this.boxes.get(record), this.#label(record)];
    const counts = (other) => other !== record && (other.kind !== "module" || record.kind !== "item");
    const spots = [...this.layer.beside(label, box, record.kind === "item" ? [4, 14, 28, 46] : [5, 16])];
    return this.layer.place(label, spots, (room) => !this.shapes.meets(room, counts)) || (insists && this.layer.place(label, spots));
  }

  // Beside its deck. A deck that fills the view, or has no room beside it, has its name on it.
  #module(module, isClose) {
    if (this.#beside(module, false)) return;
    const [box, label] = [this.boxes.get(module), this.#label(module)];
    const [across, down] = [this.layer.widthOf(label) / 2 + 3, LabelLayer.HEIGHT / 2 + 3];
    const corners = Geometry.corners([box[0] + across, box[1] + down, box[2] - across, box[3] - down]);
    const onDeck = box[2] - box[0] > 2 * across && isClose ? corners : [];
    const spots = [...onDeck, Geometry.centre(box)].map((at) => ({ at }));
    const hidesNone = (room) => !this.shapes.meets(room, (other) => other.kind === "module" && other !== module);
    this.layer.place(label, spots, hidesNone) || ((isClose || this.selected.has(module) || module.border) && this.#beside(module, true));
  }

  #unrouted(line) {
    const middles = this.scene.segmentsOn(line, this.plan.viewer.floor).map((ends) => Geometry.centre(Geometry.bounds(ends)));
    this.#on({ record: line, words: "✕ no route", ink: this.scene.looks.unrouted.stroke }, middles);
  }

  #along(mark) {
    const points = mark.strokes.flat().sort((a, b) => b[1] - a[1]);
    this.#on({ record: mark, words: mark.label, ink: this.scene.looks[mark.look].stroke }, points, (room) => !this.shapes.meets(room));
  }

  #on(label, points, suits) {
    this.layer.place(label, points.map((point) => ({ at: this.plan.toPixel(point) })), suits);
  }
}
