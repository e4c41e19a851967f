// One drag, from the press to the drop. One request is in flight at a time, and the next is for where the pointer is by then.
class Drag {
  static SNAP = 8; // pixels
  #listening = new AbortController();
  #hasBegun = false;
  #isAsking = false;
  #wanted = null; // the move, as dragged
  #answered = null; // the last move that the server answered, and its answer

  constructor(editor, thing, press) {
    Object.assign(this, { editor, thing, press, event: press, plan: editor.viewer.plan, link: editor.link });
    this.from = this.plan.toSite(press);
    const on = (kind, handle) => addEventListener(kind, handle, { signal: this.#listening.signal });
    on("pointermove", (event) => event.pointerId === press.pointerId && this.#move((this.event = event), event.altKey));
    on("pointerup", (event) => event.pointerId === press.pointerId && this.#drop());
    on("pointercancel", () => this.#cancel());
    for (const kind of ["keydown", "keyup"]) on(kind, (event) => this.#key(event));
  }

  #key(event) {
    if (event.key === "Escape") this.#cancel();
    if (event.key !== "Alt") return;
    event.preventDefault(); // or the browser would go to its menu
    this.#move(this.event, event.altKey);
  }

  #move(event, isFree) {
    const slip = Geometry.distance([event.clientX, event.clientY], [this.press.clientX, this.press.clientY]);
    if (!this.#wanted && slip < ViewGestures.SLIP) return;
    const { viewer } = this.editor;
    if (!this.#wanted) {
      const isSelected = viewer.selection.some(({ kind, id }) => kind === this.thing.kind && id === this.thing.id);
      if (!isSelected) viewer.select([this.thing]);
      this.selection = this.editor.selection;
      this.things = viewer.selection;
    }
    const { x, y } = this.plan.toSite(event);
    const snap = this.editor.snaps && !isFree ? Drag.SNAP * this.plan.metresPerPixel : 0;
    this.#wanted = { kind: "move", selection: this.selection, dx: x - this.from.x, dy: y - this.from.y, snap };
    if (!this.#hasBegun && this.link.isBusy) return; // the layout is about to change
    this.#hasBegun = this.link.isHeld = true;
    this.#follow();
    this.#ask();
  }

  // At once, without waiting for the server; but it stays where the server last snapped it, while the pointer is near.
  #follow() {
    const { move, answer } = this.#answered ?? {};
    const along = (key) => (answer && answer[key] !== move[key] && Math.abs(answer[key] - this.#wanted[key]) <= this.#wanted.snap ? answer : this.#wanted)[key];
    this.plan.preview(answer?.moved ?? this.things, along("dx"), along("dy"));
  }

  async #ask() {
    if (this.#isAsking) return;
    this.#isAsking = true;
    try {
      while (this.#answered?.move !== this.#wanted) {
        const move = this.#wanted;
        const answer = await this.link.ask("drag", { revision: this.link.state.revision, edit: move });
        if (this.#listening.signal.aborted) return;
        this.#answered = { move, answer };
        this.#follow();
        this.editor.showDrag({ ...answer, pointer: this.plan.pixelOf(this.event) });
      }
    } catch (error) {
      if (!this.#listening.signal.aborted) this.editor.notices.refuse(error.message);
      this.#cancel();
    } finally {
      this.#isAsking = false;
    }
  }

  async #drop() {
    this.#end();
    if (!this.#wanted) return;
    await this.editor.change("edit", { edit: this.#wanted });
    if (!this.link.isHeld) this.editor.showDrag(null);
  }

  #cancel() {
    if (this.#listening.signal.aborted) return;
    this.#end();
    if (this.#hasBegun) this.editor.showDrag(null);
  }

  #end() {
    this.#listening.abort();
    this.link.isHeld = false;
  }
}
