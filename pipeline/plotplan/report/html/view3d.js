// The 3D view: a parallel projection, painted from the ground up and from the back to the front.
// Items are cut into slices at every deck's level, so that within a storey depth is a matter of the plan alone.
{
  const section = document.getElementById("view");
  const canvas = section.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const { decks, spaces, items, pipes, bars, ground, sideways } = JSON.parse(document.getElementById("scene").textContent);
  const standing = [...items, ...(ground?.features ?? []).filter((feature) => !isFlat(feature))];
  const plant = [...decks, ...spaces, ...items];
  const posts = (ground?.land.corners ?? []).map(([x, y]) => ({ low: [x, y, 0], high: [x, y, 0] }));
  const solids = [...plant, ...(ground?.features ?? []), ...posts];
  const span = (values) => values.reduce(([min, max], v) => [Math.min(min, v), Math.max(max, v)], [Infinity, -Infinity]);
  const middle = ([from, to]) => (from + to) / 2;
  const extentOf = (boxes) => [0, 1, 2].map((axis) => span(boxes.flatMap(({ low, high }) => [low[axis], high[axis]])));
  const summit = extentOf(solids)[2][1];
  const levels = [...new Set(solids.map((solid) => solid.low[2]))].sort((a, b) => a - b);
  const longest = Math.max(...extentOf(solids).map(([from, to]) => to - from)); // of a long site, the middle is shown first
  const home = { turn: 0.45 - (sideways * Math.PI) / 2, tilt: items.length > 60 ? 0.75 : 0.42, zoom: Math.max(1, longest / 400), x: 0, y: 0 };
  if (ground?.arrows.length) Object.assign(home, { turn: home.turn - 0.15, tilt: Math.max(home.tilt, 0.55), zoom: 1 });
  const camera = { ...home };
  const pipeColour = pipes.length > 100 ? "#6a51a355" : "#6a51a3bb";
  let topFloor = Infinity;
  let framed = solids; // what the view is fitted to
  let project; // from the site to the canvas
  let faces = []; // as painted, for hovering

  const storeys = levels.map((foot, index) => {
    const top = levels[index + 1] ?? summit;
    const slices = standing.filter((item) => item.low[2] < top && item.high[2] > foot);
    const isHere = (flat) => flat.low[2] === foot;
    return { foot, top, slices, orders: new Map(), decks: decks.filter(isHere), spaces: spaces.filter(isHere) };
  });

  function corners({ low, high }, z) {
    return [[low[0], low[1], z], [high[0], low[1], z], [high[0], high[1], z], [low[0], high[1], z]];
  }

  function projection(width, height) {
    const extent = extentOf(framed);
    const flat = ([x, y, z], { turn, tilt }) => {
      [x, y, z] = [x, y, z].map((value, axis) => value - middle(extent[axis]));
      const away = y * Math.cos(turn) + x * Math.sin(turn);
      return [x * Math.cos(turn) - y * Math.sin(turn), -z * Math.cos(tilt) - away * Math.sin(tilt)];
    };
    // Fitted as seen from home, so that the size holds still while the view turns.
    const outline = framed.flatMap((solid) => [...corners(solid, solid.low[2]), ...corners(solid, solid.high[2])]);
    const seen = outline.map((point) => flat(point, home));
    const [xs, ys] = [0, 1].map((axis) => span(seen.map((point) => point[axis])));
    const scale = 0.9 * camera.zoom * Math.min(width / (xs[1] - xs[0]), height / (ys[1] - ys[0]));
    return (point) => {
      const [x, y] = flat(point, camera);
      return [width / 2 + camera.x + scale * (x - middle(xs)), height / 2 + camera.y + scale * (y - middle(ys))];
    };
  }

  // `away` is the sign of the line of sight along x and y. Among boxes that do not overlap, "behind" has no cycle.
  function backToFront(storey, away) {
    const key = String(away);
    if (!storey.orders.has(key)) {
      const reachesPast = (a, b, axis) => (away[axis] > 0 ? a.high[axis] - b.low[axis] : b.high[axis] - a.low[axis]) > 0.01;
      const boxBehind = (a, b) => reachesPast(a, b, 0) && reachesPast(a, b, 1);
      // The box around a round or slanted feature may hold an item, so some of its rim must agree.
      const rimAgrees = ({ rim }, test) => !rim || rim.some((point) => test({ low: point, high: point }));
      const behind = (a, b) => boxBehind(a, b) && rimAgrees(a, (point) => boxBehind(point, b)) && rimAgrees(b, (point) => boxBehind(a, point));
      const order = [];
      const seen = new Set();
      const visit = (item) => {
        seen.add(item);
        for (const other of storey.slices) {
          if (!seen.has(other) && behind(other, item)) visit(other);
        }
        order.push(item);
      };
      for (const item of storey.slices) if (!seen.has(item)) visit(item);
      storey.orders.set(key, order);
    }
    return storey.orders.get(key);
  }

  function trace(points, closed) {
    const path = new Path2D();
    for (const point of points) path.lineTo(...project(point));
    if (closed) path.closePath();
    return path;
  }

  function traceRings(rings, z) {
    const path = new Path2D();
    for (const ring of rings) path.addPath(trace(ring.map(([x, y]) => [x, y, z]), true));
    return path;
  }

  function stroke(path, colour, width) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.stroke(path);
  }

  function paintDeck(deck, { foot }) {
    const path = traceRings([corners(deck, foot), ...deck.openings], foot);
    pen.fillStyle = deck.floor === 1 ? "#e9ecef" : "#b9c3cc1c";
    pen.fill(path, "evenodd");
    stroke(path, "#8a96a199", 0.7);
    for (const [x, y] of corners(deck, foot)) stroke(trace([[x, y, 0], [x, y, foot]]), "#8a96a126", 0.7);
  }

  function paintSpace(space, { foot }) {
    const path = trace(corners(space, foot), true);
    pen.fillStyle = "#1b8a7a22";
    pen.fill(path);
    pen.setLineDash([3, 2]);
    stroke(path, "#1b8a7a", 0.8);
    pen.setLineDash([]);
  }

  function paintPipe({ route, leaves, arrives, failed }, { foot, top }) {
    const [colour, width] = failed ? ["#b3001b", 2] : [pipeColour, 1];
    pen.setLineDash(failed ? [6, 4] : []);
    const level = route.map((point) => [...point, leaves]);
    if (foot <= leaves && (leaves < top || top === summit)) stroke(trace(level), colour, width);
    const riser = [leaves, arrives].map((z) => [...route.at(-1), clamp(z, foot, top)]);
    stroke(trace(riser), colour, width);
    pen.setLineDash([]);
  }

  function paintDrum(item, z0, z1) {
    const [x, y] = [0, 1].map((axis) => middle([item.low[axis], item.high[axis]]));
    const radius = x - item.low[0];
    const angles = Array.from({ length: 49 }, (_, step) => -camera.turn - (step * Math.PI) / 24); // the near half first
    const ring = (z) => angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle), z]);
    const [below, above] = [z0, z1].map((z) => ring(z).slice(0, 25));
    const roof = item.shades[z1 === item.high[2] ? 2 : 1]; // that of a lower slice would show in the seam
    for (const [points, shade] of [[[...below, ...[...above].reverse()], item.shades[1]], [ring(z1), roof]]) {
      const path = trace(points, true);
      pen.fillStyle = shade;
      pen.fill(path);
      stroke(path, shade, 0.8);
      faces.push({ path, item });
    }
    const edges = [[below[0], above[0]], [below[24], above[24]], z0 ? [] : below, z1 === item.high[2] ? ring(z1) : []];
    for (const edge of edges) stroke(trace(edge), item.edge, 1);
  }

  function paintPrism(item, z0, z1) {
    const sight = [Math.sin(camera.turn), Math.cos(camera.turn)];
    const depth = ([a, b]) => sight[0] * (a[0] + b[0]) + sight[1] * (a[1] + b[1]);
    const sides = item.rings.flatMap((ring) => ring.map((point, k) => [ring.at(k - 1), point]));
    const facing = sides.filter(([a, b]) => (b[1] - a[1]) * sight[0] < (b[0] - a[0]) * sight[1]);
    const paintFace = (path, shade, edges) => {
      pen.fillStyle = shade;
      pen.fill(path, "evenodd");
      stroke(path, shade, 0.8);
      for (const edge of edges) stroke(edge, item.edge, 1);
      faces.push({ path, item });
    };
    for (const [a, b] of facing.sort((first, second) => depth(second) - depth(first))) {
      const wall = [[...a, z1], [...a, z0], [...b, z0], [...b, z1]];
      const edges = z0 ? [wall.slice(0, 2), wall.slice(2)] : [wall];
      paintFace(trace(wall, true), item.shades[Math.abs(b[0] - a[0]) > Math.abs(b[1] - a[1]) ? 1 : 0], edges.map((edge) => trace(edge)));
    }
    const roof = traceRings(item.rings, z1);
    if (z1 === item.high[2]) paintFace(roof, item.shades[2], [roof]);
  }

  function paintSlice(item, { foot, top }, away) {
    const [z0, z1] = [Math.max(foot, item.low[2]), Math.min(top, item.high[2])];
    if (item.rings) return (item.round ? paintDrum : paintPrism)(item, z0, z1);
    const [x, y] = [0, 1].map((axis) => (away[axis] > 0 ? [item.low[axis], item.high[axis]] : [item.high[axis], item.low[axis]]));
    const rim = (z) => [[x[0], y[1], z], [x[0], y[0], z], [x[1], y[0], z]]; // the two walls that face the viewer
    const [below, above] = [rim(z0), rim(z1)];
    const walls = [0, 1].map((i) => [below[i], below[i + 1], above[i + 1], above[i]]);
    [...walls, corners(item, z1)].forEach((points, axis) => {
      const path = trace(points, true);
      pen.fillStyle = item.shades[axis];
      pen.fill(path);
      stroke(path, item.shades[axis], 0.8); // closes the seam between slices
      faces.push({ path, item });
    });
    const edges = below.map((point, i) => trace([point, above[i]]));
    if (z0 === item.low[2]) edges.push(trace(below));
    if (z1 === item.high[2]) edges.push(trace(corners(item, z1), true));
    for (const edge of edges) stroke(edge, item.edge, 1);
    if (z1 === item.high[2] && item.front.length) stroke(trace(item.front.map((point) => [...point, z1])), "#1f2933", 1.2);
  }

  function itemAt(x, y, withPipes = false) {
    const at = [x * devicePixelRatio, y * devicePixelRatio];
    const holds = ({ path, thickness }) =>
      thickness ? withPipes && Object.assign(pen, { lineWidth: thickness }).isPointInStroke(path, ...at) : pen.isPointInPath(path, ...at);
    return faces.findLast(holds)?.item;
  }

  // Where a tag may go, best first: on or just over the roof, or on a wall. `probe` is a point that must be in sight.
  function tagSpots(item, half) {
    const centre = (points) => [0, 1].map((axis) => middle(span(points.map((point) => point[axis]))));
    const rim = corners(item, item.high[2]).map(project);
    const roof = centre(rim);
    const fits = rim.some(([x]) => x - roof[0] > 1.5 * half);
    const belt = corners(item, (2 * item.low[2] + item.high[2]) / 3).map(project);
    const walls = belt.map((corner, i) => centre([corner, belt.at(i - 1)])).sort((a, b) => b[1] - a[1]);
    const over = [roof[0], Math.min(...rim.map(([, y]) => y)) - 8];
    return [{ at: fits ? roof : over, probe: roof }, ...(fits ? walls : []).map((at) => ({ at, probe: at }))];
  }

  function paintTags(shown, width, height, metre) {
    const inView = shown.filter((item) => project(item.high).every((at, axis) => at > 0 && at < [width, height][axis]));
    Object.assign(pen, { font: "11px Helvetica, Arial, sans-serif", textAlign: "center", textBaseline: "middle" });
    const taken = [];
    const halfOf = (tag) => pen.measureText(tag).width / 2 + 3;
    const write = ({ tag, ink = "#1f2933", backing = "#ffffffd9" }, spots, suits = () => true) => {
      const half = halfOf(tag);
      const isFree = (x, y) => taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y) > 15);
      const spot = spots.find(([x, y], index) => x > half && x < width - half && y > 7 && y < height - 7 && isFree(x, y) && suits(index));
      if (!spot) return false;
      const [x, y] = spot;
      taken.push({ x, y, half });
      pen.fillStyle = backing;
      pen.fillRect(x - half, y - 7, 2 * half, 14);
      pen.fillStyle = ink;
      pen.fillText(tag, x, y + 0.5);
      return true;
    };
    const tagged = inView.length <= 80 && !(ground && metre < 6);
    for (const item of tagged ? inView : []) {
      const spots = tagSpots(item, halfOf(item.tag));
      write(item, spots.map(({ at }) => at), (index) => itemAt(...spots[index].probe) === item);
    }
    surroundings?.over(write, width, height, !tagged);
  }

  const paintBars = barPainter(bars, pen);
  const surroundings = ground && groundPainter(ground, pen, { project: (point) => project(point), trace, traceRings, stroke, corners, itemAt });

  function paint() {
    const { clientWidth: width, clientHeight: height } = canvas;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineJoin = "round";
    project = projection(width, height);
    faces = [];
    const away = [Math.sin(camera.turn), Math.cos(camera.turn)].map((part) => (part > 0 ? 1 : -1));
    const isShown = (thing) => thing.floor <= topFloor;
    surroundings?.under(faces);
    for (const storey of storeys) {
      for (const deck of storey.decks.filter(isShown)) paintDeck(deck, storey);
      for (const space of storey.spaces.filter(isShown)) paintSpace(space, storey);
      for (const pipe of pipes.filter((pipe) => isShown(pipe) && !pipe.failed)) paintPipe(pipe, storey);
      for (const item of backToFront(storey, away).filter(isShown)) paintSlice(item, storey, away);
    }
    const metre = Math.hypot(...[[1, 0, 0], [0, 1, 0]].map((step) => project(step)[0] - project([0, 0, 0])[0])); // in pixels
    if (bars.length) paintBars({ project, corners, solids: standing.filter(isShown), isShown, camera, metre, width, height, faces });
    for (const pipe of pipes.filter((pipe) => isShown(pipe) && pipe.failed)) paintPipe(pipe, { foot: 0, top: summit });
    paintTags(items.filter(isShown), width, height, metre);
  }

  let frame;
  function repaint() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(paint);
  }

  function turn(dx, dy) {
    camera.turn += dx / 150;
    camera.tilt = clamp(camera.tilt + dy / 200, 0.05, Math.PI / 2);
    repaint();
  }

  attachControls(section, {
    floor(chosen) {
      topFloor = Number(chosen) || Infinity;
      repaint();
    },
    zoom(factor, event) {
      const still = event ? { x: event.offsetX - canvas.clientWidth / 2, y: event.offsetY - canvas.clientHeight / 2 } : { x: 0, y: 0 };
      const zoom = clamp(camera.zoom * factor, 0.5, 40 * home.zoom);
      for (const axis of "xy") camera[axis] = still[axis] + ((camera[axis] - still[axis]) * zoom) / camera.zoom;
      Object.assign(camera, factor ? { zoom } : home);
      repaint();
    },
    drag(dx, dy, event) {
      if (!event.shiftKey) return turn(dx, dy);
      camera.x += dx;
      camera.y += dy;
      repaint();
    },
  });
  section.querySelector("[data-closer]")?.addEventListener("click", ({ target }) => {
    framed = framed === plant ? solids : plant;
    target.setAttribute("aria-pressed", framed === plant);
    Object.assign(camera, { zoom: 1, x: 0, y: 0 });
    repaint();
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    if (!step) return;
    event.preventDefault();
    turn(...step);
  });
  canvas.addEventListener("pointermove", (event) => {
    canvas.dataset.tip = (!event.buttons && itemAt(event.offsetX, event.offsetY, true)?.tip) || "";
  });
  addEventListener("resize", repaint);
  addEventListener("beforeprint", paint);
  // A large plant takes a while to paint, so it waits until it is looked at.
  if (items.length < 500) paint();
  else new IntersectionObserver(([{ isIntersecting }]) => isIntersecting && repaint()).observe(canvas);
}
