// The norths and the wind, in a corner of a view.
class ViewCompass {
  element = Dom.html("div", { className: "viewer-compass" });
  #needles = [];

  load(arrows) {
    this.element.hidden = !arrows.length;
    this.#needles = arrows.map(({ kind, way }) => ({ way, node: ViewCompass.#needle(kind) }));
    const dial = ({ node }) => Dom.svg("svg", { viewBox: "-16 -16 32 32" }, Dom.svg("circle", { r: 15 }), node);
    const figure = ({ kind, words }, k) => Dom.html("div", { className: kind }, dial(this.#needles[k]), words.join("\n"));
    this.element.replaceChildren(...arrows.map(figure));
  }

  static #needle(kind) {
    const shapes = kind === "wind" ? ["M14 0L5 5V1H-13V-1H5V-5z"] : ["M15 0L-10 5.5L-5 0z", "M15 0L-10 -5.5L-5 0z"];
    return Dom.svg("g", {}, ...shapes.map((d) => Dom.svg("path", { d })));
  }

  // `onScreen` turns a direction on the site into one on the screen.
  point(onScreen) {
    for (const { way, node } of this.#needles) {
      const [dx, dy] = onScreen(way);
      node.setAttribute("transform", `rotate(${((180 / Math.PI) * Math.atan2(dy, dx)).toFixed(1)})`);
    }
  }
}
