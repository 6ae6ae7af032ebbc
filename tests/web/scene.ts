// A user's page: three.js and the loader, through a bundler. It draws a clip, or else a mesh that it is given.
import {type DMCMesh, DMCLoader} from 'dynmesh/three';
import {
  Box3, BufferAttribute, BufferGeometry, DirectionalLight, DoubleSide, HemisphereLight, Mesh, MeshStandardMaterial,
  type Object3D, PerspectiveCamera, Scene, Sphere, Vector3, WebGLRenderer,
} from 'three';

const renderer = new WebGLRenderer({preserveDrawingBuffer: true});
renderer.setSize(innerWidth, innerHeight);
document.body.style.margin = '0';
document.body.append(renderer.domElement);
const camera = new PerspectiveCamera(30, innerWidth / innerHeight);
let mesh: DMCMesh;

function render(object: Object3D): void {
  const sun = new DirectionalLight(0xffffff, 2);
  sun.position.set(1, 2, 3);
  renderer.render(new Scene().add(object, sun, new HemisphereLight(0xffffff, 0x303040, 1)), camera);
}

const actions = {
  async load(url: string) {
    mesh?.dispose();
    mesh = await new DMCLoader().loadAsync(url);
  },

  async show(frame: number) {
    await mesh.seek(frame);
    const {center, radius} = new Box3().setFromObject(mesh).getBoundingSphere(new Sphere());
    Object.assign(camera, {near: radius, far: 10 * radius}).updateProjectionMatrix();
    camera.position.copy(center).addScaledVector(new Vector3(1.6, 1.2, 3), radius);
    camera.lookAt(center);
    render(mesh);
  },

  /** With the camera where `show` left it. */
  showPlain({positions, normals, triangles}: Record<string, number[]>) {
    const geometry = new BufferGeometry().setIndex(triangles);
    geometry.setAttribute('position', new BufferAttribute(new Float32Array(positions), 3));
    geometry.setAttribute('normal', new BufferAttribute(new Float32Array(normals), 3));
    const material = new MeshStandardMaterial({side: DoubleSide});
    material.color.setRGB(0.6, 0.6, 0.6);
    render(new Mesh(geometry, material));
  },

  async play(frames: number) {
    await mesh.update(frames / mesh.clip.frameRate);
    render(mesh);
    return {frame: mesh.playback.frame, available: mesh.clip.availableFrames};
  },

  loaded: () => mesh.clip.loaded,
};

Object.assign(globalThis, actions);
