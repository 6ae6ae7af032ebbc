/** A whole file, or one that is still arriving. A string or a URL is fetched. */
export type Source = ArrayBuffer | ArrayBufferView | Blob | Response | Request | URL | string |
    ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

export interface OpenOptions {
  /** A file that needs more bytes than this is refused. The default and the most is 2 GiB. */
  memory?: number;
  /** Globs. If there are any, only the objects whose paths match one are given. */
  objects?: string[];
  /** Called as a file arrives. `total` is 0 if it is not known. */
  onProgress?: (loaded: number, total: number) => void;
  /** The package's dynmesh.wasm, to use instead of the copy in its scripts. */
  wasm?: WebAssembly.Module;
}

export interface WorkerOptions extends OpenOptions {
  /** Where the package's worker.js is served, for a page whose security policy forbids `blob:` workers. */
  workerUrl?: string | URL;
}

/**
 * What the rows of an array stand for.
 * - `vertices`: as in the file. Every edge is soft, and a vertex on a seam has its first corner's UV.
 * - `corners`: the corners of all elements, in order.
 * - `split`: for a GPU. The vertices, then a copy for each further UV or normal that a vertex has.
 */
export type Rows = 'vertices' | 'corners' | 'split';

export type Primitive = 'triangles' | 'lines' | 'points';

export interface FrameInfo {
  /** In seconds. */
  time: number;
  /** Frames with the same run have the same vertex count, elements and indices. */
  run: number;
  /** Frames with the same run and revision also have the same UVs, colours, attributes and parts. */
  revision: number;
  vertexCount: number;
  elementCount: number;
  cornerCount: number;
  hasUvs: boolean;
  hasColors: boolean;
  hasStoredNormals: boolean;
}

export interface Range {
  first: number;
  count: number;
}

/** Consecutive elements of one object, group and material. A name that the file does not give is empty. */
export interface Part extends Record<Primitive, Range> {
  object: string;
  group: string;
  material: string;
  /** Red, green, blue and alpha from 0 to 1, or null if the file does not define the material. */
  color: [number, number, number, number] | null;
  /** The path of the material's image, which is not in the file. */
  texture: string;
  elements: Range;
}

export interface Attribute {
  name: string;
  /** Numbers in a row. */
  width: number;
  /** It has one row for each element, whichever rows are asked for. */
  perElement: boolean;
}

/** The polygons, lines and sets of points as the file has them. */
export interface Elements {
  /** Per element: 0 for a polygon, 1 for a line and 2 for points. */
  kinds: Uint32Array;
  /** Per element, its number of corners. */
  sizes: Uint32Array;
  /** Per corner, its vertex. */
  corners: Uint32Array;
}

/** All that a renderer needs of a frame, in `split` rows, without what it has already. */
export interface Drawing {
  info: FrameInfo;
  positions: Float32Array;
  normals: Float32Array;
  /** Left out if the run is the same. */
  indices?: Record<Primitive, Uint32Array>;
  /** Left out if the run and the revision are the same. */
  surface?: {uvs: Float32Array | null; colors: Float32Array | null; parts: Part[]};
}
