// Ties the report's rows and drawings to the viewer. `data-thing` lists what each stands for.
const viewer = new Viewer(document.getElementById("viewer"), JSON.parse(document.getElementById("view-data").textContent));
{
  const thingsOf = (node) =>
    node.dataset.thing.split(" ").map((key) => {
      const [kind, id] = key.split(":");
      return { kind, id: decodeURIComponent(id) };
    });
  let nodes = null; // by the key of each thing that they stand for
  let marked = [];

  viewer.addEventListener("select", () => {
    nodes ??= index();
    for (const node of marked) node.classList.remove("selected");
    marked = viewer.selection.flatMap((thing) => nodes.get(ViewerScene.key(thing)) ?? []);
    for (const node of marked) node.classList.add("selected");
    // The table of lines scrolls on its own.
    const row = marked.find((node) => node.closest("#lines"));
    const [box, within] = [row?.getBoundingClientRect(), row?.closest(".scroll").getBoundingClientRect()];
    if (row && (box.top < within.top || box.bottom > within.bottom)) row.closest(".scroll").scrollBy(0, box.top - within.top - within.height / 2);
  });

  function index() {
    const found = new Map();
    for (const node of document.querySelectorAll("[data-thing]")) {
      for (const key of thingsOf(node).map(ViewerScene.key)) (found.get(key) ?? found.set(key, []).get(key)).push(node);
    }
    return found;
  }

  document.addEventListener("click", (event) => {
    const node = event.target.closest("[data-thing]");
    const isCopying = !event.target.closest("a") && getSelection().type === "Range" && node?.contains(getSelection().focusNode);
    if (!node || isCopying) return;
    event.preventDefault();
    history.pushState(null, "", "#site"); // so that Back returns to the row
    viewer.element.parentNode.scrollIntoView();
    viewer.goTo(thingsOf(node));
  });

  document.addEventListener("pointermove", (event) => {
    if (viewer.element.contains(event.target)) return;
    const shape = event.target.closest("svg [data-thing]");
    viewer.hover.show(shape && viewer.scene.find(thingsOf(shape)[0])?.about, event, true);
  });
}
