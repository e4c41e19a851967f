// Boxes on the screen, filed by the cells that they cover, so that a look-up does not visit them all.
class ScreenIndex {
  static CELL = 64;
  #cells = new Map();

  constructor(frame) {
    this.frame = frame;
  }

  #keys(box) {
    const [left, top, right, bottom] = Geometry.common(box, this.frame).map((at) => Math.floor(at / ScreenIndex.CELL));
    const keys = [];
    for (let x = left; x <= right; x++) for (let y = top; y <= bottom; y++) keys.push(1000 * x + y);
    return keys;
  }

  add(box, owner) {
    for (const key of this.#keys(box)) (this.#cells.get(key) ?? this.#cells.set(key, []).get(key)).push({ box, owner });
  }

  meets(box, counts = () => true) {
    return this.#keys(box).some((key) => this.#cells.get(key)?.some((each) => Geometry.meet(each.box, box) && counts(each.owner)));
  }
}

// The names over a view. They keep their size, and one that finds no free room is left out.
// A label is { record, words, ink, backing, bold }, and a spot { at, upright, from }: `from` is where its leader points.
class LabelLayer {
  static HEIGHT = 15;
  static MOST_FEATURES = 30; // that are named from afar
  #ruler = Dom.html("canvas").getContext("2d");
  #widths = new Map();
  #nodes = new Map();
  #placed = new Map();
  #taken;

  constructor() {
    this.leaders = Dom.svg("path");
    this.element = Dom.html("div", { className: "viewer-labels" }, Dom.svg("svg", {}, this.leaders));
  }

  static of(record, selected) {
    const backing = record.kind === "module" ? `rgb(${Dom.tint(record.colour, 0.25)})` : "";
    return { record, words: record.label, ink: record.ink, backing: selected ? MarkPainter.HALO.stroke : backing, bold: record.kind === "module" };
  }

  // `reserved` is the room of what else lies over the view.
  begin(frame, reserved) {
    this.frame = frame;
    this.#placed = new Map();
    this.#taken = new ScreenIndex(frame);
    for (const box of reserved) this.#taken.add(box);
  }

  widthOf({ words, bold }) {
    const key = `${Boolean(bold)} ${words}`;
    if (!this.#widths.has(key)) {
      this.#ruler.font = `${bold ? "bold 12px" : "11px"} Helvetica, Arial, "Liberation Sans", sans-serif`;
      this.#widths.set(key, Math.ceil(this.#ruler.measureText(words).width) + 6);
    }
    return this.#widths.get(key);
  }

  has = (record) => this.#placed.has(record);

  // At the first of the spots that is free and suits.
  place(label, spots, suits = () => true) {
    const sides = [this.widthOf(label), LabelLayer.HEIGHT];
    for (const spot of spots) {
      const box = Geometry.around(spot.at.map(Math.round), sides[spot.upright ? 1 : 0], sides[spot.upright ? 0 : 1]);
      if (!Geometry.encloses(this.frame, box) || this.#taken.meets(box) || !suits(box)) continue;
      const leader = spot.from && [spot.from, Geometry.nearestIn(box, spot.from)];
      if (leader && this.#crossesLabel(leader)) continue;
      this.#taken.add(box);
      for (const point of leader ? LabelLayer.#along(leader) : []) this.#taken.add(Geometry.around(point, 0));
      this.#placed.set(label.record, { ...label, ...spot, box, leader });
      return true;
    }
    return false;
  }

  static #along([a, b]) {
    const count = Math.ceil(Geometry.distance(a, b) / 6);
    return Array.from({ length: count }, (_, k) => [a[0] + ((b[0] - a[0]) * k) / count, a[1] + ((b[1] - a[1]) * k) / count]);
  }

  #crossesLabel = (leader) => LabelLayer.#along(leader).some((point) => this.#taken.meets(Geometry.around(point, 0)));

  // Spots on each side of a box and off its corners, ever further out, with a leader to it.
  *beside(label, box, gaps) {
    const [[x, y], across, down] = [Geometry.centre(box), this.widthOf(label) / 2, LabelLayer.HEIGHT / 2];
    for (const gap of gaps) {
      const [left, top, right, bottom] = [box[0] - gap - across, box[1] - gap - down, box[2] + gap + across, box[3] + gap + down];
      for (const at of [[x, top], [x, bottom], [right, y], [left, y], [right, top], [left, top], [right, bottom], [left, bottom]]) {
        yield { at, from: Geometry.nearestIn(box, at) };
      }
    }
  }

  end() {
    const nodes = new Map();
    for (const [record, label] of this.#placed) {
      const node = this.#nodes.get(record) ?? this.element.appendChild(this.#node(label));
      const [x, y] = Geometry.centre(label.box);
      const [left, top] = [x - this.widthOf(label) / 2, y - LabelLayer.HEIGHT / 2].map(Math.floor);
      node.style.transform = `translate(${left}px, ${top}px)${label.upright ? " rotate(-90deg)" : ""}`;
      node.style.background = label.backing ?? "";
      nodes.set(record, node);
    }
    for (const [record, node] of this.#nodes) if (!nodes.has(record)) node.remove();
    this.#nodes = nodes;
    const leaders = [...this.#placed.values()].filter(({ leader }) => leader);
    this.leaders.setAttribute("d", leaders.map(({ leader: [from, to] }) => `M${to}L${from}m-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0`).join(""));
  }

  #node(label) {
    const node = Dom.html("span", { className: `viewer-label${label.bold ? " bold" : ""}` }, label.words);
    Object.assign(node.style, { color: label.ink ?? "", width: `${this.widthOf(label)}px` });
    if (label.record.kind) Object.assign(node.dataset, { kind: label.record.kind, id: label.record.id });
    return node;
  }

  at = (point) => [...this.#placed.values()].find(({ box }) => Geometry.holds(box, point))?.record;
}
