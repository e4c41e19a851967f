// Chooses the labels of the 3D view. Each stands on, or has a leader to, a part of its thing that is in sight.
class ModelLabeller {
  static TAG_SCALE = 6; // pixels to a metre, from which items are tagged
  static MOST_MODULES = 40; // any more names would hide the plant

  // `sights` has, for each record in sight, pixels that show it.
  constructor(view, sights) {
    Object.assign(this, { view, sights, scene: view.scene, layer: view.labels, selected: new Set(view.viewer.selected) });
  }

  place(reserved) {
    const { view, scene, layer, sights } = this;
    layer.begin([1, 1, view.width - 1, view.height - 1], reserved);
    const items = scene.items.filter((item) => sights.has(item));
    const modules = [...new Set(items.map((item) => scene.moduleOf(item)))];
    const chosen = [...this.selected].flatMap((record) => [record, ...scene.endsOf(record)]);
    for (const record of chosen.filter((each) => ["item", "feature"].includes(each.kind) && view.shows(each))) this.#tag(record, true);
    for (const item of items.filter(({ border }) => border === "broken")) this.#tag(item);
    for (const module of modules) if (modules.length <= ModelLabeller.MOST_MODULES || this.selected.has(module)) this.#module(module);
    const features = scene.features.filter((feature) => view.shows(feature) && Geometry.holds(layer.frame, this.#anchor(feature)));
    for (const feature of features.slice(0, LabelLayer.MOST_FEATURES)) this.#tag(feature);
    for (const item of view.camera.scale >= ModelLabeller.TAG_SCALE ? items : []) this.#tag(item);
    for (const mark of view.alone ? [] : scene.ground.filter(({ label }) => label)) this.#along(mark);
    layer.end();
  }

  #label = (record) => LabelLayer.of(record, this.selected.has(record));

  static #middle(pixels) {
    const mean = [0, 1].map((axis) => pixels.reduce((sum, pixel) => sum + pixel[axis], 0) / pixels.length);
    return pixels.reduce((best, pixel) => (Geometry.distance(pixel, mean) < Geometry.distance(best, mean) ? pixel : best)).slice(0, 2);
  }

  #anchor(record) {
    if (this.sights.has(record)) return ModelLabeller.#middle(this.sights.get(record));
    const height = record.solids.length ? record.heights[1] : 0;
    return this.view.camera.project([...Geometry.centre(record.labelBox ?? record.box), height]).slice(0, 2);
  }

  // Whether the room hides no item, or none but this one.
  #isClear(room, own) {
    const [[x, y], across] = [Geometry.centre(room), room[2] - room[0]];
    const shown = [-0.5, -0.25, 0, 0.25, 0.5].flatMap((share) => [-5, 5].map((down) => this.view.ownerAt([x + share * across, y + down]).record));
    return shown.every((record) => record?.kind !== "item" || record === own);
  }

  #leadTo(label, from, gaps) {
    const spots = [...this.layer.beside(label, Geometry.around(from, 0), gaps)];
    return this.layer.place(label, spots, (room) => this.#isClear(room)) || this.layer.place(label, spots.slice(0, 16));
  }

  // A feature that lies flat has no pixels of its own. It is tagged unless an item hides it, or `anyway`.
  #tag(record, anyway = false) {
    if (this.layer.has(record)) return;
    const [label, pixels] = [this.#label(record), this.sights.get(record)];
    const at = this.#anchor(record);
    if (!Geometry.holds(this.layer.frame, at) || (!pixels && !anyway && this.view.ownerAt(at).record?.kind === "item")) return;
    const seen = pixels ? Geometry.bounds(pixels) : [0, 0, 0, 0];
    const fits = seen[2] - seen[0] > 0.8 * this.layer.widthOf(label);
    if (!fits || !this.layer.place(label, [{ at }], (room) => this.#isClear(room, record))) this.#leadTo(label, at, [10, 24, 44]);
  }

  // Its leader ends on the item of it that shows most.
  #module(module) {
    const largest = this.scene.itemsOf(module).map((item) => this.sights.get(item) ?? []).sort((a, b) => b.length - a.length)[0];
    const upper = largest.slice(0, Math.ceil(largest.length / 4)); // the middle is left for the item's own tag
    this.#leadTo(this.#label(module), ModelLabeller.#middle(upper), [22, 40, 64, 96, 140]);
  }

  #along(mark) {
    const spots = mark.strokes.flat().map((point) => ({ at: this.view.camera.project(point).slice(0, 2) }));
    const label = { record: mark, words: mark.label, ink: this.scene.looks[mark.look].stroke };
    this.layer.place(label, spots.sort((a, b) => b.at[1] - a.at[1]), (room) => this.#isClear(room));
  }
}
