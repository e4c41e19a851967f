// Finds what lies under the pointer in the plan.
class PlanPicker {
  static REACH = 4; // pixels
  static LINE_SCALE = 6; // pixels to a metre; from further off, pipes would leave no bare deck to click on

  constructor(plan, pixel) {
    Object.assign(this, { plan, pixel, scene: plan.scene, floor: plan.viewer.floor });
    this.point = plan.fromPixel(pixel);
    this.reach = PlanPicker.REACH / plan.scale;
  }

  hit() {
    const { scene, plan } = this;
    const named = plan.labels.at(this.pixel);
    if (named?.kind) return { record: scene.find(named) };
    const item = scene.items.findLast((each) => this.#holds(each) && ViewerScene.isOn(each.floors, this.floor));
    if (item) return { record: item };
    const dot = scene.ground.findLast((mark) => mark.dots && this.#touches(mark));
    if (dot) return this.#of(dot);
    const module = scene.modules.findLast((each) => this.#holds(each));
    const line = (!module || plan.scale >= PlanPicker.LINE_SCALE) && this.#nearestLine();
    if (line) return { record: line };
    const near = Geometry.around(this.point, 60);
    const spaces = [...scene.modules, ...scene.items].filter(({ box }) => Geometry.meet(box, near)).flatMap(({ marks }) => marks);
    const marks = module ? spaces : [...scene.ground, ...scene.racks, ...spaces];
    const mark = marks.findLast((each) => (each.about || each.feature) && scene.markIsOn(each, this.floor) && this.#touches(each));
    return module ? { record: module, mark } : this.#of(mark);
  }

  #of = (mark) => (mark?.feature ? { record: this.scene.find({ kind: "feature", id: mark.feature }) } : { mark });

  #holds = (record) => Geometry.holds(this.plan.boxOf(record), this.point);

  #gap = (segment) => Geometry.distance(Geometry.nearestOn(segment, this.point), this.point);

  #touches(mark) {
    const { point, reach } = this;
    if (!Geometry.holds(Geometry.grown(this.scene.boxOf(mark), 2 * reach), point)) return false;
    if (mark.dots) return mark.dots.some((dot) => Geometry.distance(dot, point) < 1.5 * reach);
    if (mark.rings) return Geometry.inside(mark.rings, point);
    return mark.strokes.flatMap(Geometry.segments).some((segment) => this.#gap(segment) < reach);
  }

  #nearestLine() {
    let [nearest, least] = [null, this.reach];
    const near = Geometry.around(this.point, 2 * this.reach + 2);
    for (const line of this.scene.lines.filter(({ box }) => Geometry.meet(box, near))) {
      const gap = Math.min(...this.scene.segmentsOn(line, this.floor).map(this.#gap)) - line.diameter / 2;
      if (gap < least) [nearest, least] = [line, gap];
    }
    return nearest;
  }
}
