// Paints the plan once, from the ground up. Only what is in view is drawn.
class PlanPainter {
  static DIMMED = 0.25;
  static MANY_LINES = 100; // so many estimates, on all floors at once, are drawn faintly
  static RISER_SCALE = 5; // pixels to a metre
  static SMALLEST_SHAPE = 7; // pixels; a smaller item is drawn as its box

  constructor(plan) {
    const { scene, marks, viewer } = plan;
    Object.assign(this, { plan, scene, marks, pen: plan.pen, floor: viewer.floor, selected: viewer.selected });
    this.window = Geometry.grown(plan.window, 10 / plan.scale);
    this.strength = plan.isPreviewing ? PlanPainter.DIMMED : 1; // of what does not follow a move
  }

  paint() {
    const { scene, plan } = this;
    // An item's spaces reach beyond its box, so one just out of view may show.
    const near = (record) => Geometry.meet(plan.boxOf(record), Geometry.grown(this.window, record.marks.length ? 30 : 0));
    const items = scene.items.filter(near);
    const [shown, moving] = [items.filter((item) => ViewerScene.isOn(item.floors, this.floor)), (item) => plan.shiftOf(item)];
    this.#siteMarks(scene.ground);
    this.#grid();
    this.#each(scene.modules.filter(near), (module) => this.#deck(module));
    this.#siteMarks(scene.racks);
    this.#each(items, (item) => this.#marksOf(item, false));
    this.#each(shown.filter((item) => !moving(item)), (item) => this.#item(item));
    this.#lines();
    this.#each(shown.filter(moving), (item) => this.#item(item));
    this.#selection();
  }

  // Each where the preview has it.
  #each(records, paint) {
    for (const record of records) {
      const shift = this.plan.shiftOf(record);
      if (shift) this.pen.translate(...shift);
      paint(record);
      if (shift) this.pen.setTransform(this.marks.matrix);
    }
  }

  #siteMarks(marks) {
    for (const mark of marks) {
      if (!Geometry.meet(this.scene.boxOf(mark), this.window)) continue;
      this.pen.globalAlpha = this.scene.looks[mark.look].street ? this.strength : 1;
      this.marks.mark(mark);
    }
    this.pen.globalAlpha = 1;
  }

  #grid() {
    const [[x0, y0, x1, y1], [xs, ys]] = [this.window, this.plan.rulers.ticks()];
    const strokes = [...xs.map((x) => [[x, y0], [x, y1]]), ...ys.map((y) => [[x0, y], [x1, y]])];
    this.marks.draw(this.marks.path({ strokes }), { stroke: "#1f293314" });
  }

  #outline(record) {
    return this.marks.kept(record, () => this.marks.path({ rings: [Geometry.corners(record.box)] }));
  }

  #shape({ solids }) {
    return this.marks.kept(solids, () => solids.map((solid) => this.marks.path({ rings: ViewerScene.footprint(solid) })));
  }

  #deck(module) {
    const look = this.scene.looks[(this.floor ?? 1) <= module.decks.length ? "deck" : "no deck"];
    this.marks.draw(this.#outline(module), this.marks.bordered(look, module.border));
    this.#marksOf(module, false);
  }

  #marksOf(record, over) {
    for (const mark of record.marks) {
      const isOn = mark.floors ? this.scene.markIsOn(mark, this.floor) : ViewerScene.isOn(record.floors, this.floor);
      if (isOn && Boolean(mark.over) === over) this.marks.mark(mark);
    }
  }

  // The rules take its box, which is drawn faintly behind its shape.
  #item(item) {
    const [fromBelow, { box, solids }] = [this.floor > item.floors[0], item];
    const fill = (strength, alpha) => `rgba(${Dom.tint(item.colour, fromBelow ? 0.08 : strength)},${alpha})`;
    const plain = { ...this.scene.looks[fromBelow ? "below" : "item"], stroke: item.colour };
    const isBox = (solids.length === 1 && solids[0].rings) || Math.max(box[2] - box[0], box[3] - box[1]) * this.plan.scale < PlanPainter.SMALLEST_SHAPE;
    const ofBox = isBox ? { fill: fill(0.3, this.floor ? 1 : 0.7) } : { fill: fill(0.12, 0.5), stroke: fill(0.45, 1), width: 0.6 };
    const look = this.marks.bordered({ ...plain, ...ofBox }, item.border);
    const thinned = Geometry.clamp(this.plan.scale / 4, 0.5, 1); // or from afar, all is border
    if (item.border !== "broken") look.width *= thinned;
    this.marks.draw(this.#outline(item), look);
    for (const path of isBox ? [] : this.#shape(item)) this.marks.draw(path, { ...plain, fill: fill(0.3, 1), width: thinned });
    if (item.border && !isBox) this.marks.draw(this.#outline(item), { ...look, fill: null });
    this.#marksOf(item, true);
  }

  // Its level stretches on this floor, joined where they meet.
  #pathOf(line, floor = this.floor) {
    const byFloor = this.marks.kept(line, () => new Map());
    if (!byFloor.has(floor)) {
      const strokes = [];
      for (const [a, b] of this.scene.segmentsOn(line, floor)) {
        if (strokes.at(-1)?.at(-1) === a) strokes.at(-1).push(b);
        else strokes.push([a, b]);
      }
      byFloor.set(floor, this.marks.path({ strokes }));
    }
    return byFloor.get(floor);
  }

  #lookOf(line) {
    const look = this.scene.looks[line.look];
    return { ...look, width: Math.max(look.width * Geometry.clamp(this.plan.scale / 2, 0.6, 1), line.diameter * this.plan.scale) };
  }

  #lines() {
    const lines = this.scene.lines.filter((line) => Geometry.meet(line.box, this.window));
    for (const line of lines) {
      this.pen.globalAlpha = this.strength * ({ route: 0.8, unrouted: 1 }[line.look] ?? (this.floor || lines.length < PlanPainter.MANY_LINES ? 0.8 : 0.45));
      this.marks.draw(this.#pathOf(line), this.#lookOf(line));
    }
    this.pen.globalAlpha = this.strength;
    for (const line of this.plan.scale >= PlanPainter.RISER_SCALE ? lines : []) this.#fittings(line);
    this.pen.globalAlpha = 1;
  }

  // An estimate has a riser only where it changes floor.
  #fittings(line) {
    const [look, last] = [this.scene.looks.riser, line.floors.at(-1)];
    const upright = this.scene.segmentsOn(line, this.floor).filter(([a, b]) => a[2] !== b[2] && !Geometry.distance(a, b));
    if (upright.length && (line.look === "route" || last[0] < last[1])) {
      const radius = Math.max(look.radius, (line.diameter * this.plan.scale) / 2);
      this.marks.draw(this.marks.dots(upright.map(([a]) => a), radius), look);
    }
    for (const mark of line.marks) if (ViewerScene.isOn(mark.floors, this.floor)) this.marks.mark(mark);
  }

  #selection() {
    const { marks, scene, pen } = this;
    const ends = this.selected.filter(({ kind }) => kind === "item" || kind === "feature");
    pen.globalAlpha = this.strength;
    for (const line of new Set(ends.flatMap(scene.linesOf))) {
      const look = this.#lookOf(line);
      marks.draw(this.#pathOf(line), { stroke: `${MarkPainter.HALO.stroke}88`, width: look.width + 4 });
      marks.draw(this.#pathOf(line), look);
    }
    pen.globalAlpha = 1;
    this.#each(this.selected, (record) => {
      if (record.kind === "line") return this.#selectedLine(record);
      const paths = record.kind === "feature" ? scene.marksOf(record).map((mark) => marks.pathOf(mark)) : [this.#outline(record)];
      const dashes = ViewerScene.isOn(record.floors, this.floor) ? [] : [3, 3];
      for (const path of paths) marks.draw(path, { stroke: `${MarkPainter.HALO.stroke}aa`, width: 6 });
      for (const path of paths) marks.draw(path, marks.bordered({ ...MarkPainter.SELECTED, dashes }, record.border === "broken" && "broken"));
    });
  }

  // Whole, and dashed where it is on another floor.
  #selectedLine(line) {
    const [look, { marks }] = [this.#lookOf(line), this];
    marks.draw(this.#pathOf(line, null), { ...MarkPainter.HALO, width: look.width + 6 });
    marks.draw(this.#pathOf(line, null), { ...MarkPainter.SELECTED, width: 1, dashes: [3, 3] });
    marks.draw(this.#pathOf(line), { ...look, width: Math.max(2, look.width) });
    marks.draw(marks.dots([line.points[0], line.points.at(-1)], 3), { ...MarkPainter.SELECTED, fill: "white" });
  }
}
