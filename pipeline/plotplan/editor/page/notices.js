// Messages over the plan: the server's notices, a refusal, and how the solver is getting on.
class Notices {
  #list = document.getElementById("notices");
  #key = `notices read at ${location.pathname}`;
  #count = Number(sessionStorage.getItem(this.#key)); // so that a reload brings back none
  #refusal = null;

  update(notices) {
    for (const words of notices.slice(this.#count)) this.#add(words, "notice");
    sessionStorage.setItem(this.#key, (this.#count = notices.length));
  }

  refuse(words) {
    this.#refusal?.remove();
    this.#refusal = this.#add(words, "notice refusal");
  }

  // As the user goes on to something else.
  clear() {
    this.#list.replaceChildren();
  }

  showGone(isGone) {
    Object.assign(document.getElementById("gone"), { hidden: !isGone, textContent: ServerLink.GONE });
  }

  showSaving(isSaving, isRouting) {
    const box = document.getElementById("saving");
    box.hidden = !isSaving;
    box.lastChild.textContent = isRouting ? "Saving, once the routes are planned." : "Saving the tables, the report and the drawings.";
  }

  showSolving(solving, currency) {
    const box = document.getElementById("solving");
    box.hidden = !solving;
    if (!solving) return;
    const { seconds, elapsed, best, stopping } = solving;
    const [bar, words, stop] = box.children;
    const isSearching = elapsed !== null && elapsed < seconds && !stopping;
    if (isSearching) bar.value = elapsed / seconds;
    else bar.removeAttribute("value");
    const soFar = best === null ? "" : ` The best so far is estimated at ${Dom.number(best, 0)} ${currency}.`;
    if (isSearching) words.textContent = `Solving: ${Math.floor(elapsed)} of ${seconds} s.${soFar}`;
    else if (elapsed === null) words.textContent = "Loading the solvers. The first time on a machine, that takes half a minute.";
    else words.textContent = `Finishing the best layout that was found.${soFar}`;
    stop.disabled = stopping;
  }

  #add(words, className) {
    const notice = Dom.html("div", { className }, Dom.html("span", {}, words), Dom.button("×", () => notice.remove(), { label: "Close" }));
    this.#list.append(notice);
    return notice;
  }
}
