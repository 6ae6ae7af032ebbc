export {DMCLoader} from './loader.js';
export {DMCMesh} from './mesh.js';
