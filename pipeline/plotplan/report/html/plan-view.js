// The plan: +x to the right and +y up.
class PlanView extends CanvasView {
  static REVEAL_SCALE = 16; // pixels to a metre, at which a small thing is shown among its neighbours
  centre = [0, 0];
  scale = 1; // pixels to a metre
  onGrab = null;
  #moving = new Set();
  #shift = [0, 0];

  constructor(viewer, wheelZooms) {
    super(viewer, "plan", "The plan", wheelZooms);
    this.overlay = Dom.svg("g");
    this.rulers = new PlanRulers(this);
    this.measure = new PlanMeasure(this);
    this.canvas.after(Dom.svg("svg", { class: "viewer-overlay" }, this.overlay));
    this.labels.element.after(this.measure.element, this.rulers.element, this.rulers.scaleBar);
  }

  load() {
    this.#moving = new Set();
    super.load();
  }

  get metresPerPixel() {
    return 1 / this.scale;
  }

  // What is in view, in metres.
  get window() {
    return Geometry.around(this.centre, this.width / this.scale, this.height / this.scale);
  }

  // What the rulers leave of it, in pixels.
  get inner() {
    return [PlanRulers.DEPTH + 1, 1, this.width - 1, this.height - PlanRulers.DEPTH - 1];
  }

  toPixel([x, y]) {
    return [this.width / 2 + this.scale * (x - this.centre[0]), this.height / 2 - this.scale * (y - this.centre[1])];
  }

  fromPixel([x, y]) {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] - (y - this.height / 2) / this.scale];
  }

  toScreenBox([x0, y0, x1, y1]) {
    return [...this.toPixel([x0, y1]), ...this.toPixel([x1, y0])];
  }

  toScreen(x, y) {
    const pixel = this.toPixel([x, y]);
    return Object.assign(pixel, { x: pixel[0], y: pixel[1] });
  }

  toSite(event) {
    const [x, y] = this.fromPixel(this.pixelOf(event));
    return { x, y };
  }

  moved() {
    const [x, y] = this.toPixel([0, 0]);
    this.overlay.setAttribute("transform", `matrix(${this.scale} 0 0 ${-this.scale} ${x} ${y})`);
    super.moved();
  }

  // Fits a box into what the rulers and the compass leave.
  frame(box, mostScale = CanvasView.MOST_SCALE) {
    const margin = Geometry.clamp(0.05 * Math.min(this.width, this.height), 12, 36);
    const compass = this.scene.arrows.length && this.width > 520 ? 44 : 0;
    const room = Geometry.grown([PlanRulers.DEPTH, 0, this.width - compass, this.height - PlanRulers.DEPTH], -margin);
    this.scale = Math.min(mostScale, ...[0, 1].map((axis) => Math.max(20, room[axis + 2] - room[axis]) / (box[axis + 2] - box[axis])));
    const [[x, y], [across, down]] = [Geometry.centre(box), Geometry.centre(room)];
    this.centre = [x - (across - this.width / 2) / this.scale, y + (down - this.height / 2) / this.scale];
    this.framed = [box, mostScale];
    this.moved();
  }

  // Unless it `insists`, it holds still if they are already in view, and large enough.
  reveal(records, insists) {
    const box = Geometry.bounds(records.flatMap((record) => Geometry.corners(record.box)));
    const seen = this.toScreenBox(box);
    const isClear = this.scale >= PlanView.REVEAL_SCALE / 2 || Math.max(seen[2] - seen[0], seen[3] - seen[1]) > 200;
    if (!insists && isClear && Geometry.encloses(this.inner, seen)) return;
    this.frame(Geometry.grown(box, 0.15 * Math.max(box[2] - box[0], box[3] - box[1])), PlanView.REVEAL_SCALE);
  }

  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const [still, [x0, y0, x1, y1]] = [this.fromPixel(pixel), this.scene.extent];
    const least = Math.min(this.scale, 0.2 * Math.min(this.width / (x1 - x0), this.height / (y1 - y0)));
    const scale = Geometry.clamp(this.scale * factor, least, CanvasView.MOST_SCALE);
    this.centre = this.centre.map((at, axis) => still[axis] + ((at - still[axis]) * this.scale) / scale);
    Object.assign(this, { scale, framed: null });
    this.moved();
  }

  drag(dx, dy) {
    Object.assign(this, { centre: [this.centre[0] - dx / this.scale, this.centre[1] + dy / this.scale], framed: null });
    this.moved();
  }

  preview(things, dx, dy) {
    const records = things.map(this.scene.find).filter(Boolean);
    this.#moving = new Set([...records, ...records.flatMap(this.scene.itemsOf)]);
    this.#shift = [dx, dy];
    this.repaint();
  }

  get isPreviewing() {
    return this.#moving.size > 0;
  }

  shiftOf(record) {
    return this.#moving.has(record) ? this.#shift : null;
  }

  boxOf(record) {
    return this.#moving.has(record) ? Geometry.shifted(record.box, this.#shift) : record.box;
  }

  paint(ratio) {
    const { scale, viewer: { floor }, scene } = this;
    const level = scene.floors.find((each) => each.floor === floor)?.level;
    this.caption.textContent = floor ? `Floor ${floor}${level ? `, at ${level}` : ""}` : scene.floors.length > 1 ? "All floors" : "Floor 1";
    this.rulers.draw();
    this.compass.point(([dx, dy]) => [dx, -dy]);
    this.measure.draw();
    this.marks.begin(new DOMMatrix([scale, 0, 0, -scale, ...this.toPixel(scene.origin)]), scale, ratio);
    new PlanPainter(this).paint();
    new PlanLabeller(this).place(this.roomOf(this.caption, this.compass.element, this.rulers.scaleBar));
  }

  hitAt(pixel) {
    return Geometry.holds(this.inner, pixel) ? new PlanPicker(this, pixel).hit() : {};
  }

  takesArrows() {
    return !this.viewer.selected.length;
  }

  press(event) {
    const { hit } = super.press(event);
    const thing = hit.record && !this.measure.isOn && event.button === 0 && { kind: hit.record.kind, id: hit.record.id };
    return { hit, grabbed: Boolean(thing && this.onGrab?.(thing, event)) };
  }

  click(event, hit) {
    if (this.measure.isOn) this.measure.click(event);
    else super.click(event, hit);
  }

  doubleClick(event) {
    if (!this.measure.isOn) super.doubleClick(event);
  }

  hover(event, isPressed) {
    super.hover(event, isPressed || this.measure.isOn);
    const [x, y] = this.measure.isOn ? this.measure.follow(event) : this.fromPixel(this.pixelOf(event));
    const pair = (names, values) => names.map((name, k) => `${name} ${Dom.number(values[k], 2)}`).join(", ");
    let words = pair(["x", "y"], [x, y]);
    if (this.scene.survey) {
      const { origin, x: [cos, sin] } = this.scene.survey;
      words = `Grid ${words} · Survey ${pair(["E", "N"], [origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos])}`;
    }
    this.viewer.coordinates.textContent = words;
  }
}
