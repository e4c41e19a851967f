// Paints the solids of the 3D view once, into a depth buffer. `hits` then lists the owners of its pixels.
class ModelPainter {
  static SMOOTH = Math.cos(0.55); // walls that meet at less of an angle are part of a curve
  static #colours = new Map();
  hits = [{}];

  constructor(view, buffer, ratio) {
    Object.assign(this, { view, buffer, ratio, scene: view.scene, camera: view.camera, selected: new Set(view.viewer.selected) });
    const { right, down, near } = this.camera;
    this.light = [0, 1, 2].map((axis) => 0.3 * near[axis] - 0.4 * right[axis] - 0.35 * down[axis] + (axis === 2 ? 0.5 : 0));
    this.metre = this.camera.scale * ratio;
    this.thin = Math.max(1, 0.6 * ratio);
    this.topFloor = view.viewer.floor ?? Infinity;
  }

  paint() {
    const { scene, view } = this;
    const seen = (record) => view.shows(record) && this.#inView(record);
    const [modules, items] = [scene.modules.filter(seen), scene.items.filter(seen)];
    this.buffer.clear();
    for (const record of [...items, ...scene.features.filter(seen)]) this.#body(record, { record });
    for (const mark of scene.racks.filter(({ solids }) => solids && !view.alone)) {
      if (this.#inView({ box: scene.boxOf(mark), heights: mark.heights })) this.#body(mark, { mark });
    }
    for (const line of scene.lines.filter(seen)) this.#line(line);
    for (const item of this.camera.scale >= 3 ? items : []) this.#marksOf(item);
    for (const module of modules) this.#decks(module);
  }

  // By the sphere around it, with room for the marks beside it.
  #inView({ box, heights }) {
    const [x, y] = this.camera.project([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2, (heights[0] + heights[1]) / 2]);
    const reach = this.camera.scale * (10 + Math.hypot(box[2] - box[0], box[3] - box[1], heights[1] - heights[0]) / 2);
    return x > -reach && x < this.view.width + reach && y > -reach && y < this.view.height + reach;
  }

  #project = (point) => this.camera.project(point, this.ratio);

  static #packed(colour, strength = 1, alpha = 255) {
    const colours = ModelPainter.#colours;
    if (!colours.has(colour)) colours.set(colour, Dom.channels(colour));
    const [red, green, blue] = colours.get(colour);
    return DepthBuffer.pack(255 - strength * (255 - red), 255 - strength * (255 - green), 255 - strength * (255 - blue), alpha);
  }

  #body(body, hit) {
    const isSelected = this.selected.has(body);
    const edge = isSelected ? MarkPainter.SELECTED.stroke : (this.scene.looks[body.border]?.stroke ?? body.colour);
    const style = { colour: isSelected ? MarkPainter.HALO.stroke : body.colour, depth: isSelected ? 1.3 : 0.85, edge: ModelPainter.#packed(edge), owner: this.hits.push(hit) - 1 };
    style.width = this.thin * (body.border === "broken" ? 3 : body.border && this.camera.scale > 4 ? 1.7 : 1);
    for (const solid of body.solids) {
      if (solid.profile && solid.thickness * this.metre > 6 * this.ratio) this.#revolved(solid, style);
      else if (solid.axis) this.#bar(...solid.axis, solid.thickness, solid.round, style);
      else this.#extrusion(solid.rings.map((ring) => ring.map(([x, y]) => [x, y, solid.low])), [0, 0, solid.high - solid.low], style);
    }
  }

  #bar(from, to, thickness, isRound, style) {
    const [a, b, pixels] = [this.#project(from), this.#project(to), thickness * this.metre];
    const isBeyond = (axis, limit) => Math.max(a[axis], b[axis]) < -pixels || Math.min(a[axis], b[axis]) > limit + pixels;
    if (isBeyond(0, this.buffer.width) || isBeyond(1, this.buffer.height)) return;
    if (pixels < 2.5 * this.ratio) {
      const colour = ModelPainter.#packed(style.colour, isRound ? 0.95 : 0.7);
      return this.buffer.line(a, b, colour, style.owner, Math.max(style.least ?? 1, pixels), style.dash);
    }
    const along = to.map((at, axis) => at - from[axis]);
    const [count, radius] = isRound ? [pixels > 24 ? 24 : 12, thickness / 2] : [4, thickness / Math.SQRT2];
    const spokes = ModelPainter.#spokes(ModelPainter.#unit(along), count);
    this.#extrusion([spokes.map((spoke) => from.map((at, axis) => at + radius * spoke[axis]))], along, style);
  }

  // Band by band, with a line where it turns out of sight, and at each sharp edge.
  #revolved({ axis: [from, to], profile }, style) {
    const [{ buffer, camera }, { edge, width, owner }, dot] = [this, style, ModelPainter.#dot];
    const way = ModelPainter.#unit(to.map((at, axis) => at - from[axis]));
    const [spokes, [first, last]] = [ModelPainter.#spokes(way, 24), [profile[0], profile.at(-1)]];
    const closed = [...(first[1] ? [[first[0], 0]] : []), ...profile, ...(last[1] ? [[last[0], 0]] : [])];
    const rings = closed.map(([along, radius]) => spokes.map((spoke) => this.#project(from.map((at, axis) => at + along * way[axis] + radius * spoke[axis]))));
    const bands = Geometry.segments(closed).map(([a, b]) =>
      Geometry.sides(spokes).map(([p, q]) => ModelPainter.#unit(way.map((part, axis) => ((b[0] - a[0]) * (p[axis] + q[axis])) / 2 - (b[1] - a[1]) * part))),
    );
    const faces = (normal) => dot(normal, camera.near) > 0;
    const isEdge = (a, b) => faces(a) !== faces(b) || (faces(a) && dot(a, b) < 0.7);
    bands.forEach((normals, j) => {
      const [starts, ends] = [rings[j], rings[j + 1]];
      normals.forEach((normal, k) => {
        if (faces(normal)) buffer.fill([[starts.at(k - 1), starts[k], ends[k], ends.at(k - 1)]], this.#shade(normal, style), owner);
        if (isEdge(normal, normals[(k + 1) % normals.length])) buffer.line(starts[k], ends[k], edge, owner, width);
        if (bands[j + 1] && isEdge(normal, bands[j + 1][k])) buffer.line(ends.at(k - 1), ends[k], edge, owner, width);
      });
    });
  }

  #shade(normal, { colour, depth }) {
    return ModelPainter.#packed(colour, Math.min(1, depth * (0.66 - 0.4 * ModelPainter.#dot(normal, this.light))));
  }

  // Unit vectors all round an axis.
  static #spokes(way, count) {
    const u = ModelPainter.#unit(ModelPainter.#cross(way, Math.abs(way[2]) > 0.9 ? [1, 0, 0] : [0, 0, 1]));
    const v = ModelPainter.#cross(way, u);
    const angles = Array.from({ length: count }, (_, k) => (Math.PI * (2 * k + 1)) / count);
    return angles.map((angle) => u.map((part, axis) => Math.cos(angle) * part + Math.sin(angle) * v[axis]));
  }

  static #cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  static #dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

  static #unit(vector) {
    const length = Math.sqrt(ModelPainter.#dot(vector, vector)) || 1;
    return [vector[0] / length, vector[1] / length, vector[2] / length];
  }

  // Seen from where `along` points, each ring has the inside on its left.
  #extrusion(rings, along, style) {
    const [{ buffer, camera }, { edge, width, owner }, dot, way] = [this, style, ModelPainter.#dot, ModelPainter.#unit(along)];
    const shade = (normal) => this.#shade(normal, style);
    const outline = (a, b) => edge && buffer.line(a, b, edge, owner, width);
    const showsEnd = dot(way, camera.near) > 0;
    const caps = rings.map((ring) => {
      const [starts, ends] = [ring.map(this.#project), ring.map(([x, y, z]) => this.#project([x + along[0], y + along[1], z + along[2]]))];
      const normals = Geometry.sides(ring).map(([a, b]) => ModelPainter.#unit(ModelPainter.#cross([b[0] - a[0], b[1] - a[1], b[2] - a[2]], way)));
      const [cap, far] = showsEnd ? [ends, starts] : [starts, ends];
      normals.forEach((normal, k) => {
        const next = normals[(k + 1) % ring.length];
        const [faces, nextFaces] = [dot(normal, camera.near) > 0, dot(next, camera.near) > 0];
        if (faces) buffer.fill([[starts.at(k - 1), starts[k], ends[k], ends.at(k - 1)]], shade(normal), owner);
        if (faces) outline(far.at(k - 1), far[k]);
        if (faces !== nextFaces || (faces && dot(normal, next) < ModelPainter.SMOOTH)) outline(starts[k], ends[k]);
        outline(cap.at(k - 1), cap[k]);
      });
      return cap;
    });
    buffer.fill(caps, shade(showsEnd ? way : way.map((part) => -part)), owner);
  }

  #line(line) {
    const { stroke, dashes, width } = this.scene.looks[line.look];
    const style = { colour: stroke, depth: 1.35, owner: this.hits.push({ record: line }) - 1, dash: dashes.length && 3 * this.ratio };
    style.least = width * this.ratio * Geometry.clamp(this.camera.scale / 4, 0.5, 0.9);
    const segments = this.view.segmentsOf(line);
    segments.forEach(([a, b], k) => {
      // Into the bend, which would otherwise have a notch.
      const beyond = k < segments.length - 1 ? ModelPainter.#unit(b.map((at, axis) => at - a[axis])) : [0, 0, 0];
      this.#bar(a, b.map((at, axis) => at + (beyond[axis] * line.diameter) / 2), line.diameter, true, style);
    });
  }

  #flat(rings, level) {
    return rings.map((ring) => ring.map(([x, y]) => this.#project([x, y, level])));
  }

  #marksOf(item) {
    for (const mark of item.marks.filter(({ level }) => level !== undefined)) {
      const { stroke, dashes } = this.scene.looks[mark.look];
      const [rings, strokes] = [mark.rings, mark.strokes].map((each) => this.#flat(each ?? [], mark.level));
      if (rings.length) this.buffer.fill(rings, ModelPainter.#packed(stroke, 1, 30), 0);
      for (const [a, b] of [...rings.flatMap(Geometry.sides), ...strokes.flatMap(Geometry.segments)]) {
        this.buffer.line(a, b, ModelPainter.#packed(stroke), 0, this.thin, dashes.length && 2 * this.ratio);
      }
    }
  }

  // The upper ones are see-through, on corner posts. The lowest is drawn with the ground.
  #decks(module) {
    const [isSelected, decks] = [this.selected.has(module), module.decks.slice(1, this.topFloor)];
    const edge = ModelPainter.#packed(isSelected ? MarkPainter.SELECTED.stroke : "#9aa5af");
    const fill = isSelected ? ModelPainter.#packed(MarkPainter.HALO.stroke, 1, 36) : ModelPainter.#packed("#aab5bf", 1, 30);
    for (const { rings, level } of decks) {
      const flat = this.#flat(rings, level);
      this.buffer.fill(flat, fill, 0);
      for (const [a, b] of flat.flatMap(Geometry.sides)) this.buffer.line(a, b, edge, 0, this.thin);
    }
    for (const [x, y] of decks.length ? Geometry.corners(module.box) : []) {
      this.buffer.line(this.#project([x, y, 0]), this.#project([x, y, decks.at(-1).level]), edge, 0, this.thin);
    }
  }
}
