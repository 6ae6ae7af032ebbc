// The structs of dynmesh.h, as they lie in WebAssembly's memory.
import type {Runtime} from './runtime.js';
import type {Attribute, FrameInfo, Part} from './types.js';

const FLAGS = {uvs: 1, colours: 2, storedNormals: 4};

function wordsOf(view: DataView): Uint32Array {
  return new Uint32Array(view.buffer, view.byteOffset, view.byteLength / 4);
}

export function readFrameInfo(view: DataView): FrameInfo {
  const [run, revision, vertexCount, elementCount, cornerCount, flags] = wordsOf(view).subarray(2);
  return {
    time: view.getFloat64(0, true), run, revision, vertexCount, elementCount, cornerCount,
    hasUvs: (flags & FLAGS.uvs) !== 0,
    hasColors: (flags & FLAGS.colours) !== 0,
    hasStoredNormals: (flags & FLAGS.storedNormals) !== 0,
  };
}

export function readPart(view: DataView, runtime: Runtime): Part {
  const words = wordsOf(view);
  const [object, group, material, texture] = [0, 1, 2, 3].map((word) => runtime.text(words[word]));
  const [red, green, blue, alpha] = [4, 5, 6, 7].map((word) => view.getFloat32(4 * word, true));
  const [elements, triangles, lines, points] =
      [9, 11, 13, 15].map((word) => ({first: words[word], count: words[word + 1]}));
  const color: Part['color'] = words[8] ? [red, green, blue, alpha] : null;
  return {object, group, material, color, texture, elements, triangles, lines, points};
}

export function readAttribute(view: DataView, runtime: Runtime): Attribute {
  const [name, width, , perElement] = wordsOf(view);
  return {name: runtime.text(name), width, perElement: perElement === 1};
}
