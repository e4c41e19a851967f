// A depth buffer in software, so the 3D view needs no graphics card. Each pixel knows what it shows.
// A point is [x, y, depth] in pixels, and a greater depth is nearer.
class DepthBuffer {
  #crossings = new Float64Array(1024);

  constructor(width, height) {
    Object.assign(this, { width, height, image: new ImageData(width, height) });
    this.colours = new Uint32Array(this.image.data.buffer);
    this.depths = new Float32Array(width * height);
    this.owners = new Int32Array(width * height);
  }

  static pack = (red, green, blue, alpha = 255) => ((alpha << 24) | (blue << 16) | (green << 8) | red) >>> 0;

  clear() {
    this.colours.fill(0);
    this.depths.fill(-Infinity);
    this.owners.fill(0);
  }

  // A flat face, by the even-odd rule. One that is see-through tints what is behind it, and hides nothing.
  fill(rings, colour, owner) {
    const [first, { width, colours, depths, owners }, crossings] = [rings[0], this, this.#crossings];
    let [nx, ny, nz, top, bottom] = [0, 0, 0, Infinity, -Infinity];
    for (let k = 0, a = first[first.length - 1]; k < first.length; a = first[k++]) {
      const b = first[k];
      nx += (a[1] - b[1]) * (a[2] + b[2]);
      ny += (a[2] - b[2]) * (a[0] + b[0]);
      nz += (a[0] - b[0]) * (a[1] + b[1]);
    }
    if (Math.abs(nz) < 1e-3) return; // seen edge on
    for (const ring of rings) for (const point of ring) [top, bottom] = [Math.min(top, point[1]), Math.max(bottom, point[1])];
    const [perX, perY, isSolid] = [-nx / nz, -ny / nz, colour >>> 24 === 255];
    for (let y = Math.max(0, Math.round(top)), end = Math.min(this.height, Math.round(bottom)); y < end; y++) {
      const count = this.#cross(rings, y + 0.5);
      for (let k = 0; k + 1 < count; k += 2) {
        const from = Math.max(0, Math.round(crossings[k]));
        let depth = first[0][2] + perX * (from + 0.5 - first[0][0]) + perY * (y + 0.5 - first[0][1]);
        for (let at = y * width + from, stop = y * width + Math.min(width, Math.round(crossings[k + 1])); at < stop; at++, depth += perX) {
          if (depth <= depths[at]) continue;
          if (isSolid) {
            colours[at] = colour;
            depths[at] = depth;
            owners[at] = owner;
          } else colours[at] = DepthBuffer.#over(colour, colours[at]);
        }
      }
    }
  }

  // Where a row of pixels crosses the rings, in order. Returns how many times.
  #cross(rings, y) {
    const crossings = this.#crossings;
    let count = 0;
    for (const ring of rings) {
      for (let k = 0, a = ring[ring.length - 1]; k < ring.length; a = ring[k++]) {
        const b = ring[k];
        if (a[1] > y === b[1] > y) continue;
        const x = a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
        let place = count++;
        for (; place && crossings[place - 1] > x; place--) crossings[place] = crossings[place - 1];
        crossings[place] = x;
      }
    }
    return count;
  }

  static #over(colour, under) {
    const share = colour >>> 24;
    const rest = ((under >>> 24) * (255 - share)) / 255;
    const weight = share / (share + rest);
    const red = (colour & 255) * weight + (under & 255) * (1 - weight);
    const green = ((colour >>> 8) & 255) * weight + ((under >>> 8) & 255) * (1 - weight);
    const blue = ((colour >>> 16) & 255) * weight + ((under >>> 16) & 255) * (1 - weight);
    return DepthBuffer.pack(red, green, blue, share + rest);
  }

  // It is brought a little nearer, so that an edge shows on its own faces. With an owner of 0, it leaves theirs.
  line(a, b, colour, owner, thickness, dash = 0) {
    const { width, height, colours, depths, owners } = this;
    const steep = Math.abs(b[1] - a[1]) > Math.abs(b[0] - a[0]);
    const along = steep ? 1 : 0;
    if (a[along] > b[along]) [a, b] = [b, a];
    const length = b[along] - a[along] || 1;
    const slope = (b[1 - along] - a[1 - along]) / length;
    const rise = (b[2] - a[2]) / length;
    const breadth = Math.max(1, Math.round(thickness * Math.sqrt(1 + slope * slope)));
    const last = Math.min((steep ? height : width) - 1, Math.floor(b[along]));
    for (let step = Math.max(0, Math.floor(a[along])); step <= last; step++) {
      if (dash && Math.floor(step / dash) % 3 === 2) continue;
      const gone = Math.min(length, Math.max(0, step + 0.5 - a[along]));
      const depth = a[2] + rise * gone + 1.5 * (thickness + 1);
      const from = Math.round(a[1 - along] + slope * gone - breadth / 2);
      for (let side = Math.max(0, from), end = Math.min(steep ? width : height, from + breadth); side < end; side++) {
        const at = steep ? step * width + side : side * width + step;
        if (depth <= depths[at]) continue;
        colours[at] = colour;
        depths[at] = depth;
        if (owner) owners[at] = owner;
      }
    }
  }
}
