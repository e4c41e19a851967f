// Hovering over anything with a `data-tip` key shows its data, always as text.
{
  let tips = null;
  const box = document.getElementById("tooltip");
  let shown = null;

  const node = (tag, textContent, className = "") => Object.assign(document.createElement(tag), { textContent, className });

  function fill([title, subtitle, facts]) {
    const list = node("dl", "");
    for (const [name, value] of facts) list.append(node("dt", name), node("dd", value));
    box.replaceChildren(node("b", title), node("div", subtitle, "muted"), list);
  }

  function show(key, { clientX, clientY }) {
    box.hidden = !key;
    if (!key) return;
    tips ??= JSON.parse(document.getElementById("tips").textContent);
    if (key !== shown) fill(tips[(shown = key)]);
    const beside = (at, size, limit) => Math.max(4, at + 16 + size < limit ? at + 16 : at - 12 - size);
    box.style.left = `${beside(clientX, box.offsetWidth, document.documentElement.clientWidth)}px`;
    box.style.top = `${beside(clientY, box.offsetHeight, innerHeight)}px`;
  }

  for (const kind of ["pointermove", "pointerdown"]) {
    document.addEventListener(kind, (event) => show(event.target.closest("[data-tip]")?.dataset.tip, event));
  }
  document.addEventListener("scroll", () => (box.hidden = true));
}
