// The frame that is shown, in the form that the report's Renderer draws.
import type {Drawing, Part, Primitive} from '../package/index.js';

const PRIMITIVES: Primitive[] = ['triangles', 'lines', 'points'];

/** The renderer lights display colours, and the player gives linear ones. */
const toDisplay = (linear: number) => linear ** (1 / 2.2);

export class Picture {
  mesh = {vertices: 0, triangles: new Uint32Array(), lines: new Uint32Array(), points: new Uint32Array()} as
      Record<Primitive, Uint32Array> & {vertices: number};
  positions: Float32Array = new Float32Array();
  normals: Float32Array = new Float32Array();
  /** Red, green, blue and alpha of each row, or null if all are plain. */
  tints: Float32Array | null = null;
  outline = outlineOf([]);
  vertexCount = 0;

  update({info, positions, normals, indices, surface}: Drawing): void {
    Object.assign(this, {positions, normals, outline: outlineOf(positions), vertexCount: info.vertexCount});
    if (indices) this.mesh = {vertices: positions.length / 3, ...indices};
    if (surface) this.tints = surface.colors?.map(toDisplay) ?? this.#materialTints(surface.parts);
  }

  /** A vertex that two materials share takes the later one's colour. */
  #materialTints(parts: Part[]): Float32Array | null {
    if (!parts.some(({color}) => color)) return null;
    const tints = new Float32Array(4 * this.mesh.vertices).fill(1);
    for (const part of parts) {
      const tint = part.color?.map(toDisplay);
      if (!tint) continue;
      for (const primitive of PRIMITIVES) {
        const {first, count} = part[primitive];
        for (const row of this.mesh[primitive].subarray(first, first + count)) tints.set(tint, 4 * row);
      }
    }
    return tints;
  }
}
