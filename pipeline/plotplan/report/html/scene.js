// The data, with its look-ups. A record is what the data has on one thing.
class ViewerScene {
  #records = new Map();
  #members = new Map();
  #lines = new Map();
  #boxes = new WeakMap();

  constructor(data) {
    Object.assign(this, data);
    // Canvases count in single precision, which survey coordinates would exceed. So paths start from here.
    this.origin = Geometry.centre(data.extent);
    for (const kind of ["item", "module", "feature", "line"]) {
      this[`${kind}s`] = data[`${kind}s`].map((record) => ({ ...record, kind }));
      for (const record of this[`${kind}s`]) this.#records.set(ViewerScene.key(record), record);
    }
    const add = (groups, owner, record) => (groups.get(owner) ?? groups.set(owner, []).get(owner)).push(record);
    for (const item of this.items) add(this.#members, this.moduleOf(item), item);
    for (const line of this.lines) {
      const [ends, levels] = [line.ends.map((end) => this.find(end)), line.points.map((point) => point[2])];
      Object.assign(line, { box: Geometry.bounds(line.points), heights: [Math.min(...levels), Math.max(...levels)] });
      for (const owner of new Set([...ends, ...ends.map((end) => this.moduleOf(end))])) add(this.#lines, owner, line);
    }
  }

  static key = ({ kind, id }) => `${kind}:${id}`;

  // Whether something with this lowest and highest floor is on a floor's plan. With none, it is on every plan.
  static isOn = (floors, floor) => !floor || !floors || (floors[0] <= floor && floor <= floors[1]);

  find = (thing) => this.#records.get(ViewerScene.key(thing));
  all = () => [...this.#records.values()];
  itemsOf = (module) => this.#members.get(module) ?? [];
  linesOf = (record) => this.#lines.get(record) ?? [];
  endsOf = (record) => (record.ends ?? []).map(this.find);
  marksOf = (feature) => this.ground.filter((mark) => mark.feature === feature.id);

  moduleOf(record) {
    if (record.kind === "module") return record;
    return record.kind === "item" ? this.find({ kind: "module", id: record.module }) : undefined;
  }

  boxOf(mark) {
    if (!this.#boxes.has(mark)) {
      this.#boxes.set(mark, Geometry.bounds([...(mark.rings ?? []), ...(mark.strokes ?? []), mark.dots ?? []].flat()));
    }
    return this.#boxes.get(mark);
  }

  // A hole in a deck shows only on that deck's own plan.
  markIsOn = (mark, floor) => (mark.look === "opening" && !floor ? false : ViewerScene.isOn(mark.floors, floor));

  segmentsOn = (line, floor) => Geometry.segments(line.points).filter((_, k) => ViewerScene.isOn(line.floors[k], floor));

  // A solid from above.
  static footprint(solid) {
    if (solid.rings) return solid.rings;
    const [[a, b], half] = [solid.axis, solid.thickness / 2];
    const length = Geometry.distance(a, b);
    if (!length) {
      const angles = Array.from({ length: 32 }, (_, k) => (k * Math.PI) / 16);
      const circle = angles.map((angle) => [a[0] + half * Math.cos(angle), a[1] + half * Math.sin(angle)]);
      return [solid.round ? circle : Geometry.corners(Geometry.around(a, solid.thickness))];
    }
    const [dx, dy] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
    const profile = solid.profile ?? [[0, half], [length, half]];
    const side = (sign) => profile.map(([along, radius]) => [a[0] + along * dx + sign * radius * dy, a[1] + along * dy - sign * radius * dx]);
    return [[...side(1), ...side(-1).reverse()]];
  }
}
