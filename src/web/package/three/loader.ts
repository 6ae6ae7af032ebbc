import {Loader, type Texture, TextureLoader} from 'three';

import {openInWorker} from '../open.js';
import type {Source, WorkerOptions} from '../types.js';
import {DMCMesh} from './mesh.js';

/**
 * Gives a DMCMesh as soon as its first frame has arrived. Textures are not in a .dmc file; they are loaded only
 * after `setResourcePath` has said where they are.
 */
export class DMCLoader extends Loader<DMCMesh> {
  options: WorkerOptions = {};

  setOptions(options: WorkerOptions): this {
    this.options = options;
    return this;
  }

  override load(url: string, onLoad: (mesh: DMCMesh) => void, onProgress?: (event: ProgressEvent) => void,
                onError: (error: unknown) => void = console.error): void {
    const address = this.manager.resolveURL(this.path + url);
    const options = {...this.options};
    if (onProgress) {
      options.onProgress = (loaded, total) =>
        onProgress(Object.assign(new Event('progress'), {lengthComputable: total > 0, loaded, total}) as ProgressEvent);
    }
    this.manager.itemStart(address);
    fetch(address, {headers: this.requestHeader, credentials: this.withCredentials ? 'include' : 'same-origin'})
        .then((response) => this.#open(response, options))
        .then(onLoad, (error) => {
          onError(error);
          this.manager.itemError(address);
        })
        .finally(() => this.manager.itemEnd(address));
  }

  /** For bytes, a File or a stream. */
  parseAsync(source: Source): Promise<DMCMesh> {
    return this.#open(source, this.options);
  }

  async #open(source: Source, options: WorkerOptions): Promise<DMCMesh> {
    const mesh = new DMCMesh(await openInWorker(source, options), (path) => this.#texture(path));
    try {
      await mesh.seek(0);
      return mesh;
    } catch (error) {
      mesh.dispose();
      throw error;
    }
  }

  /** The path comes from the file, so it may name nothing outside the resource path. */
  #texture(path: string): Texture | null {
    const steps = path.split(/[\\/]/);
    if (!this.resourcePath || steps.some((step) => step === '' || step === '..')) return null;
    const loader = new TextureLoader(this.manager).setCrossOrigin(this.crossOrigin);
    return loader.load(this.resourcePath.replace(/\/?$/, '/') + steps.map(encodeURIComponent).join('/'));
  }
}
