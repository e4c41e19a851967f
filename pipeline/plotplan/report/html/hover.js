// A card beside the pointer that names what is under it.
class HoverCard {
  element = Dom.html("div", { className: "viewer-hover", role: "tooltip", hidden: true });
  #shown = null;

  constructor() {
    addEventListener("scroll", () => this.hide(), { passive: true });
  }

  show(about, { clientX, clientY, pointerType }, withFigures) {
    if (!about || pointerType === "touch") return this.hide();
    const { element } = this;
    if (about !== this.#shown) {
      const [title, subtitle, figures] = (this.#shown = about);
      const parts = [Dom.html("b", {}, title), Dom.html("p", {}, subtitle), withFigures && ViewerPanel.figures(figures)];
      element.replaceChildren(...parts.filter(Boolean));
    }
    element.hidden = false;
    const beside = (at, size, limit) => Math.max(4, at + 16 + size < limit ? at + 16 : at - 12 - size);
    element.style.left = `${beside(clientX, element.offsetWidth, document.documentElement.clientWidth)}px`;
    element.style.top = `${beside(clientY, element.offsetHeight, innerHeight)}px`;
  }

  hide() {
    this.element.hidden = true;
    this.#shown = null;
  }
}
