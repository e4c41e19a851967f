// All that goes to the server and comes from it.
class ServerLink {
  static POLL = 400; // milliseconds
  static PATIENCE = 120_000;
  static GONE =
    "The editor's server is not answering. Every edit that it confirmed is kept. " +
    "Run the same “plotplan edit” command again, and carry on at the address that it prints.";
  state = null;
  isGone = false;
  isHeld = false; // during a drag, so that the layout does not change under it
  #queue = Promise.resolve();
  #changes = 0;

  constructor({ onState, onGone, onRefusal }) {
    Object.assign(this, { onState, onGone, onRefusal });
  }

  // Whether a change is still on its way.
  get isBusy() {
    return this.#changes > 0;
  }

  // It throws the server's own words, if it refuses.
  async ask(path, body = {}) {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    if (path !== "save") request.signal = AbortSignal.timeout(ServerLink.PATIENCE); // a suspended server never refuses
    let response, answer;
    try {
      response = await fetch(path, request);
      answer = await response.json(); // a server that was started anew refuses this page, and not in JSON
    } catch {
      this.#setGone(true);
      throw new Error("The server has not confirmed that.");
    }
    this.#setGone(false);
    if (!response.ok) throw new Error(answer.error);
    return answer;
  }

  // Changes go one after the other, each on the revision that the last one made. `body` may be a function that gives it.
  change(path, body = {}) {
    this.#changes += 1;
    this.#queue = this.#queue.then(() => this.#send(path, typeof body === "function" ? body() : body)).finally(() => (this.#changes -= 1));
    return this.#queue;
  }

  // After the changes so far, but without holding up later ones.
  changeSlowly(path, body) {
    return this.#queue.then(() => this.#send(path, body));
  }

  async poll() {
    if (!this.isBusy && !this.isHeld) await this.#refresh();
    setTimeout(() => this.poll(), ServerLink.POLL * (this.isGone ? 5 : 1));
  }

  async #send(path, body) {
    const revision = path === "stop" ? {} : { revision: this.state.revision };
    try {
      this.#take(await this.ask(path, { ...revision, view: this.state.viewKey, ...body }));
    } catch (error) {
      this.onRefusal(error.message);
      await this.#refresh();
    }
  }

  async #refresh() {
    try {
      this.#take(await this.ask("state", { version: this.state?.version, view: this.state?.viewKey }));
    } catch (error) {
      if (!this.isGone) this.onRefusal(error.message);
    }
  }

  // An answer that is passed over is asked for again by the next poll.
  #take(state) {
    if (!state || this.isHeld || state.version < this.state?.version) return;
    if (!state.view && state.viewKey !== this.state.viewKey) return;
    this.state = state;
    this.onState(state);
  }

  #setGone(isGone) {
    if (isGone === this.isGone) return;
    this.isGone = isGone;
    this.onGone(isGone);
  }
}
