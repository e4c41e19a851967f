// The list of broken rules. Each leads to its place in the plan.
class RuleList {
  element = Dom.html("section", { id: "rules" });

  constructor(viewer, overlay) {
    Object.assign(this, { viewer, overlay });
  }

  static counted = (count) => (count === 1 ? "1 broken rule" : `${Dom.number(count, 0)} broken rules`);

  show(state, drag) {
    const { broken, brokenCount } = drag ?? state;
    const row = (mark, k) => {
      const button = Dom.button(Dom.html("span", { className: "number" }, String(k + 1)), () => this.#reveal(mark), { title: "Show it in the plan" });
      button.onpointerenter = () => this.overlay.putForemost(mark);
      button.onpointerleave = () => this.overlay.putForemost(null);
      button.append(`${mark.message} `, Dom.html("span", { className: "muted" }, `(${mark.rule})`));
      return button;
    };
    const more = brokenCount > broken.length ? [`and ${Dom.number(brokenCount - broken.length, 0)} more`] : [];
    const others = drag ? [] : [...state.unrouted, state.routingError].filter(Boolean);
    const rows = [...broken.map(row), ...more, ...others].map((content) => Dom.html("li", {}, content));
    const title = Dom.html("h2", { className: brokenCount ? "bad" : "good" }, brokenCount ? RuleList.counted(brokenCount) : "✓ No rule is broken");
    const unrouted = !drag && state.unroutedCount ? `Lines without a route, which stay at their estimate: ${Dom.number(state.unroutedCount, 0)}` : "";
    this.element.replaceChildren(title, Dom.html("p", { className: "bad" }, unrouted), Dom.html("ul", {}, ...rows));
  }

  #reveal(mark) {
    const { viewer } = this;
    viewer.showView("plan");
    viewer.select(mark.things.slice(0, 1), { reveal: true });
    const box = Geometry.bounds([mark.at, ...mark.outlines.flat(), ...(mark.line ?? [])]);
    viewer.plan.frame(Geometry.grown(box, 8), PlanView.REVEAL_SCALE);
    this.overlay.putForemost(mark);
  }
}
