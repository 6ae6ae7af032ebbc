// The triangles, the lines or the points of a clip, as one object of a scene.
import {
  BufferAttribute, BufferGeometry, DoubleSide, LineBasicMaterial, type Material, MeshStandardMaterial,
  PointsMaterial, RepeatWrapping, SRGBColorSpace, type Texture,
} from 'three';

import type {Drawing, Part, Primitive} from '../types.js';

export type TextureSource = (path: string) => Texture | null;

/** For a part with no colours: white would show no shading under most lights. */
const PLAIN = [0.6, 0.6, 0.6, 1];
const WHITE = [1, 1, 1, 1];
const POINT_PIXELS = 3;

export class Layer {
  /** By what they look like. Their order is that of the geometry's material indices. */
  readonly #places = new Map<string, number>();
  readonly #materials: Material[] = [];
  readonly #textures = new Map<string, Texture | null>();
  /** What this layer last gave its object. Anything else there is the user's choice, and stays. */
  #given: Material | Material[];

  constructor(private readonly object: {geometry: BufferGeometry; material: Material | Material[]},
              private readonly primitive: Primitive, private readonly loadTexture: TextureSource) {
    this.#given = object.material;
  }

  show({positions, normals, indices, surface}: Drawing): void {
    if (indices) {
      this.object.geometry.dispose();
      this.object.geometry = new BufferGeometry().setIndex(new BufferAttribute(indices[this.primitive], 1));
    }
    const {geometry} = this.object;
    // An empty layer has no rows, so that nothing is uploaded for it and it has no bounds.
    const used = Boolean(geometry.index?.count);
    this.#set('position', used ? positions : new Float32Array(), 3);
    geometry.boundingBox = geometry.boundingSphere = null;
    if (!used) return;
    if (this.primitive === 'triangles') this.#set('normal', normals, 3);
    if (!surface) return;
    if (surface.uvs) this.#set('uv', surface.uvs, 2);
    if (surface.colors) this.#set('color', surface.colors, 4);
    this.#group(surface.parts, surface.colors !== null);
  }

  dispose(): void {
    for (const owned of [this.object.geometry, ...this.#materials, ...this.#textures.values()]) owned?.dispose();
  }

  #set(name: string, values: Float32Array, width: number): void {
    const attribute = this.object.geometry.getAttribute(name) as BufferAttribute | undefined;
    if (!attribute) {
      this.object.geometry.setAttribute(name, new BufferAttribute(values, width));
      return;
    }
    attribute.array = values;
    attribute.needsUpdate = true;
  }

  #group(parts: Part[], vertexColors: boolean): void {
    const {geometry} = this.object;
    geometry.clearGroups();
    for (const part of parts) {
      const {first, count} = part[this.primitive];
      if (count === 0) continue;
      const [place, last] = [this.#placeOf(part, vertexColors), geometry.groups.at(-1)];
      if (last?.materialIndex === place) last.count += count;
      else geometry.addGroup(first, count, place);
    }
    if (this.object.material !== this.#given) return;
    this.object.material = this.#given = this.#materials.length === 1 ? this.#materials[0] : this.#materials;
  }

  #placeOf(part: Part, vertexColors: boolean): number {
    const key = JSON.stringify([part.material, part.color, part.texture, vertexColors]);
    const place = this.#places.get(key) ?? this.#materials.push(this.#material(part, vertexColors)) - 1;
    this.#places.set(key, place);
    return place;
  }

  #material({material: name, color, texture}: Part, vertexColors: boolean): Material {
    const [red, green, blue, opacity] = color ?? (vertexColors ? WHITE : PLAIN);
    const common = {name, vertexColors, opacity, transparent: opacity < 1};
    const material =
        this.primitive === 'lines'  ? new LineBasicMaterial(common) :
        this.primitive === 'points' ? new PointsMaterial({...common, size: POINT_PIXELS, sizeAttenuation: false}) :
                                      new MeshStandardMaterial({...common, side: DoubleSide, map: this.#map(texture)});
    material.color.setRGB(red, green, blue);
    return material;
  }

  #map(path: string): Texture | null {
    if (path && !this.#textures.has(path)) {
      const settings = {colorSpace: SRGBColorSpace, wrapS: RepeatWrapping, wrapT: RepeatWrapping};
      const texture = this.loadTexture(path);
      this.#textures.set(path, texture && Object.assign(texture, settings));
    }
    return this.#textures.get(path) ?? null;
  }
}
