// What the editor draws over the plan: pins, broken rules, and a drag's guides. It draws in pixels, so words keep their size.
class EditorOverlay {
  static MOST_WORDED = 4; // broken rules; the others show only their numbers in the list
  element = Dom.html("div", { className: "editor-overlay" });
  #shown = { pins: [], broken: [] };
  #foremost = null;
  #svg = null;
  #taken = []; // the boxes of the words that are placed

  constructor(plan) {
    this.plan = plan;
    plan.element.append(this.element);
    plan.viewer.addEventListener("camera", () => this.#draw());
  }

  // `drag` is the server's answer for it, with the `pointer` in pixels and the `change` of cost in words.
  show(state, drag) {
    this.#shown = { pins: state.pins, broken: (drag ?? state).broken, drag };
    this.#foremost = null;
    this.#draw();
  }

  // It alone then has its words, and the others fade. Null ends that.
  putForemost(mark) {
    this.#foremost = mark;
    this.#draw();
  }

  #draw() {
    const { pins, broken, drag } = this.#shown;
    this.#svg = Dom.svg("svg");
    this.element.replaceChildren(this.#svg);
    const footprints = drag?.footprints ?? [];
    for (const ring of footprints) this.#path("footprint", ring, "Z");
    const marks = broken.map((mark, k) => ({ ...mark, mark, number: String(k + 1), pixel: this.plan.toPixel(mark.at) }));
    const inView = marks.filter(({ pixel }) => Geometry.holds(this.plan.inner, pixel));
    const worded = this.#foremost ? inView.filter(({ mark }) => mark === this.#foremost) : inView.slice(0, EditorOverlay.MOST_WORDED);
    for (const mark of marks) this.#mark(mark, worded.includes(mark) ? "" : "faint");
    for (const { start, end } of drag?.guides ?? []) this.#path("guide", [start, end]);
    for (const pin of pins) this.#svg.append(this.#pin(pin));
    this.#taken = [];
    const things = [...footprints, ...marks.flatMap(({ outlines }) => outlines)].map((ring) => this.plan.toScreenBox(Geometry.bounds(ring)));
    if (drag) {
      const line = (className, words) => Dom.html("div", { className }, words);
      const lines = [line("", drag.change), drag.brokenCount && line("bad", RuleList.counted(drag.brokenCount))];
      lines.push(...drag.guides.map(({ words }) => line("guide", words)));
      this.#place(Dom.html("div", { className: "words at-pointer" }, ...lines), drag.pointer, things);
    }
    for (const { number, message, pixel } of worded) {
      const box = this.#place(Dom.html("div", { className: "words" }, Dom.html("span", { className: "number" }, number), message), pixel, things);
      this.#svg.append(Dom.svg("path", { class: "leader", d: `M${pixel}L${Geometry.nearestIn(box, pixel)}` }));
    }
    if (!this.#foremost) for (const mark of inView.slice(worded.length)) this.#number(mark);
  }

  #path(look, points, end = "") {
    this.#svg.append(Dom.svg("path", { class: look, d: `M${points.map((at) => this.plan.toPixel(at)).join("L")}${end}` }));
  }

  #mark({ outlines, areas, line }, strength) {
    for (const ring of outlines) this.#path(`outline ${strength}`, ring, "Z");
    for (const ring of areas) this.#path(`area ${strength}`, ring, "Z");
    if (line) this.#path(`gap ${strength}`, line);
  }

  #pin(thing) {
    const [x, y, , width] = thing.box;
    const [dx, dy] = this.plan.shiftOf(this.plan.scene.find(thing)) ?? [0, 0];
    const [left, top] = this.plan.toPixel([x + dx, y + width + dy]);
    return Dom.svg("path", { class: "pin", d: `M${left},${top}l-4,-8a4.6,4.6 0 1 1 8,0Z` });
  }

  // Where there is room for it.
  #number({ number, pixel }) {
    const box = Geometry.around(pixel, 22, 16);
    if (this.#taken.some((other) => Geometry.meet(box, other))) return;
    const badge = Dom.html("span", { className: "number" }, number);
    Object.assign(badge.style, { left: `${pixel[0]}px`, top: `${pixel[1]}px` });
    this.element.append(badge);
    this.#taken.push(box);
  }

  // As near to the pixel as it can be while it hides no other words; nor, if that can be, any of these boxes.
  #place(node, [x, y], things) {
    this.element.append(node);
    const { offsetWidth: width, offsetHeight: height } = node;
    const ways = [[1, 1], [1, -1], [-1, 1], [-1, -1], [1, 0], [-1, 0], [0, -1], [0, 1]];
    const ring = (out) => ways.map(([dx, dy]) => Geometry.around([x + dx * (out + width / 2), y + dy * (out + height / 2)], width, height));
    const tries = Array.from({ length: 12 }, (_, k) => ring(30 + 14 * k)).flat();
    const clearOf = (boxes) => tries.find((box) => Geometry.encloses(this.plan.inner, box) && !boxes.some((other) => Geometry.meet(box, other)));
    const box = clearOf([...this.#taken, ...things]) ?? clearOf(this.#taken) ?? tries[0];
    Object.assign(node.style, { left: `${box[0]}px`, top: `${box[1]}px` });
    this.#taken.push(Geometry.grown(box, 2));
    return box;
  }
}
