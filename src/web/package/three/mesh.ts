import {LineSegments, Mesh, Points} from 'three';

import {Playback} from '../playback.js';
import type {Drawing, Part} from '../types.js';
import type {WorkerClip} from '../worker_clip.js';
import {Layer, type TextureSource} from './layer.js';

/** A mesh that plays a clip. Call `update` for each frame that is rendered. */
export class DMCMesh extends Mesh {
  /** Pausing, looping, the speed, and the frame that is shown. */
  readonly playback: Playback;
  /** The objects, groups and materials of the frame that is shown. */
  parts: Part[] = [];
  /** Children that draw what is not a polygon. */
  readonly lines = new LineSegments();
  readonly points = new Points();

  readonly #layers: Layer[];

  constructor(readonly clip: WorkerClip, loadTexture: TextureSource = () => null) {
    super();
    this.playback = new Playback(clip, (drawing) => this.#show(drawing));
    this.#layers = [
      new Layer(this, 'triangles', loadTexture),
      new Layer(this.lines, 'lines', loadTexture),
      new Layer(this.points, 'points', loadTexture),
    ];
    this.add(this.lines, this.points);
  }

  /** Resolves once `frame` is shown. */
  seek(frame: number): Promise<void> {
    return this.playback.seek(frame);
  }

  /** Plays on by `seconds`. It need not be awaited. */
  update(seconds: number): Promise<void> {
    return this.playback.update(seconds);
  }

  /** Ends the worker, and frees the geometries and the materials that the mesh made. */
  dispose(): void {
    this.playback.close();
    for (const layer of this.#layers) layer.dispose();
  }

  /** A still copy of the frame that is shown, since a clip has one play head. */
  override clone(): this {
    const still = new Mesh().copy(this);
    for (const object of [still, ...still.children.slice(0, 2)] as Mesh[]) object.geometry = object.geometry.clone();
    return still as this;
  }

  #show(drawing: Drawing): void {
    for (const layer of this.#layers) layer.show(drawing);
    for (const child of [this.lines, this.points]) {
      if (drawing.indices) child.visible = Boolean(child.geometry.index?.count);
    }
    this.parts = drawing.surface?.parts ?? this.parts;
  }
}
