// Measures between two points of the plan. Each snaps to a corner, a centre or an edge nearby, unless Alt is held.
class PlanMeasure {
  static REACH = 9; // pixels
  element = Dom.svg("svg", { class: "viewer-measure" });
  isOn = false;
  #ends = [];
  #pointer = null;

  constructor(plan) {
    this.plan = plan;
  }

  turn(on) {
    [this.isOn, this.#ends, this.#pointer] = [on, [], null];
    this.plan.element.classList.toggle("measuring", on);
    this.draw();
  }

  follow(event) {
    const point = this.plan.fromPixel(this.plan.pixelOf(event));
    this.#pointer = (!event.altKey && this.#snapped(point)) || point;
    this.draw();
    return this.#pointer;
  }

  click(event) {
    if (this.#ends.length === 2) this.#ends = [];
    this.#ends.push(this.follow(event));
    this.draw();
  }

  #snapped(point) {
    const { scene, scale, viewer } = this.plan;
    const reach = PlanMeasure.REACH / scale;
    const near = Geometry.around(point, 2 * reach);
    const items = scene.items.filter((item) => Geometry.meet(item.box, near) && ViewerScene.isOn(item.floors, viewer.floor));
    const marks = [...scene.ground, ...scene.racks].filter((mark) => (mark.about || mark.feature) && Geometry.meet(scene.boxOf(mark), near));
    const rings = [...[...items, ...scene.modules].map(({ box }) => Geometry.corners(box)), ...marks.flatMap((mark) => mark.rings ?? [])];
    const edges = [...rings.flatMap(Geometry.sides), ...marks.flatMap((mark) => mark.strokes ?? []).flatMap(Geometry.segments)];
    const gap = (other) => Geometry.distance(other, point);
    const nearest = (points) => points.filter((other) => gap(other) < reach).sort((a, b) => gap(a) - gap(b))[0];
    const corners = edges.filter((edge) => Geometry.distance(...edge) > reach).flat(); // not those of a curve
    const centres = [...items, ...scene.features].map(({ box }) => Geometry.centre(box));
    // From the first point, square to an edge: that is the gap.
    const square = this.#ends.length === 1 ? edges.map((edge) => Geometry.nearestOn(edge, this.#ends[0])) : [];
    return nearest([...corners, ...centres, ...square]) ?? nearest(edges.map((edge) => Geometry.nearestOn(edge, point)));
  }

  draw() {
    const { plan } = this;
    const [from, to = this.#pointer] = this.#ends;
    const points = [...this.#ends, this.#pointer].filter(Boolean).map((point) => plan.toPixel(point));
    this.element.replaceChildren(...points.map(([cx, cy]) => Dom.svg("circle", { cx, cy, r: 3.5 })));
    plan.viewer.measured.textContent = this.isOn ? "Click two points. Hold Alt not to snap." : "";
    if (!from) return;
    const [a, b] = [from, to].map((point) => plan.toPixel(point));
    const [length, dx, dy] = [Geometry.distance(from, to), to[0] - from[0], to[1] - from[1]].map((metres) => Dom.number(Math.abs(metres), 2));
    const [x, y] = Geometry.nearestIn(Geometry.grown(plan.inner, -34), Geometry.centre([...a, ...b]));
    this.element.prepend(Dom.svg("path", { class: "legs", d: `M${a}H${b[0]}V${b[1]}` }), Dom.svg("path", { d: `M${a}L${b}` }));
    this.element.append(Dom.svg("text", { x, y: y - 9 }, `${length} m`));
    plan.viewer.measured.textContent = `Distance ${length} m: ${dx} along x, ${dy} along y`;
  }
}
