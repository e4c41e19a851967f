// The looks that the plan uses, each with a sample.
class ViewerLegend {
  element = Dom.html("ul", { className: "viewer-legend", label: "Legend" });
  #shown = null;

  load(looks) {
    const names = Object.keys(looks).join();
    if (names === this.#shown) return;
    this.#shown = names;
    const entries = new Map(Object.entries(looks).map(([name, look]) => [look.legend, name]).filter(([words]) => words));
    this.element.replaceChildren(...[...entries].map(([words, name]) => Dom.html("li", {}, ViewerLegend.#sample(looks, name), words)));
  }

  static #sample(looks, name) {
    const [look, canvas] = [looks[name], Dom.html("canvas", { width: 72, height: 48 })];
    const box = { rings: [Geometry.corners([2, 2, 22, 14])] };
    const signs = {
      front: { strokes: [[[9, 3], [15, 8], [9, 13]]] },
      gate: { strokes: [[[2, 13], [2, 3], [9, 6], [12, 13], [15, 6], [22, 3], [22, 13]]] },
      opening: { ...box, strokes: [[[2, 2], [22, 14]], [[2, 14], [22, 2]]] },
      hazard: box,
      broken: box,
    };
    const shape = signs[name] ?? (look.radius ? { dots: [[12, 8]] } : look.fill ? box : { strokes: [[[1, 8], [23, 8]]] });
    const painter = new MarkPainter(canvas.getContext("2d"), { origin: [0, 0], looks });
    painter.begin(new DOMMatrix(), 1, 3);
    painter.draw(painter.pathOf({ look: name, ...shape }), look);
    return canvas;
  }
}
