// The plan's rulers, along its left and lower edges, and its scale bar.
class PlanRulers {
  static DEPTH = 20; // pixels
  element = Dom.svg("svg", { class: "viewer-rulers" });
  scaleBar = Dom.html("div", { className: "viewer-scale" });

  constructor(plan) {
    this.plan = plan;
  }

  // Survey coordinates are long, so they stand further apart.
  get step() {
    const figures = Dom.number(Math.max(...this.plan.window.map(Math.abs)), this.plan.scale > 50 ? 1 : 0).length;
    return Geometry.roundStep(Math.max(56, 7 * figures + 16) / this.plan.scale);
  }

  // Along x, and along y.
  ticks() {
    const { step, plan: { window } } = this;
    return [0, 1].map((axis) => {
      const [first, last] = [Math.ceil(window[axis] / step), Math.floor(window[axis + 2] / step)];
      return Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => (first + k) * step);
    });
  }

  draw() {
    const [{ plan, step }, depth] = [this, PlanRulers.DEPTH];
    const [{ width, height }, bottom, [xs, ys]] = [plan, plan.height - depth, this.ticks()];
    const figure = (value) => Dom.number(value, step < 1 ? 1 : 0);
    const fits = (value, at, from, to) => Math.min(at - from, to - at) > 3.2 * figure(value).length;
    const across = xs.map((value) => [value, plan.toPixel([value, 0])[0]]).filter(([, x]) => x > depth);
    const down = ys.map((value) => [value, plan.toPixel([0, value])[1]]).filter(([, y]) => y < bottom);
    const ticks = [...across.map(([, x]) => `M${x} ${bottom}v5`), ...down.map(([, y]) => `M${depth} ${y}h-5`)];
    this.element.replaceChildren(
      Dom.svg("path", { class: "band", d: `M0 0h${depth}V${bottom}H${width}V${height}H0z` }),
      Dom.svg("path", { class: "ticks", d: `M${depth} 0V${bottom}H${width}${ticks.join("")}` }),
      ...across.filter(([value, x]) => fits(value, x, depth, width - 16)).map(([value, x]) => Dom.svg("text", { class: "x", x, y: height - 4 }, figure(value))),
      ...down.filter(([value, y]) => fits(value, y, 18, bottom)).map(([value, y]) => Dom.svg("text", { class: "y", transform: `translate(12 ${y}) rotate(-90)` }, figure(value))),
      Dom.svg("text", { class: "axis", x: width - 8, y: height - 5 }, "x"),
      Dom.svg("text", { class: "axis", x: 9, y: 12 }, "y"),
    );
    const metres = Geometry.roundStep(50 / plan.scale);
    this.scaleBar.style.width = `${metres * plan.scale}px`;
    this.scaleBar.textContent = `${Dom.number(metres, metres < 1 ? 1 : 0)} m`;
  }
}
