// usage: node play_in_memory.js FILE.dmc
// Plays a .dmc in order with the package of scripts/build-web.sh, and prints two processor times in seconds: the
// first run, which includes unpacking and compiling the WebAssembly, and the fastest of those after it.
import {readFileSync} from 'node:fs';

import {open} from '../../build-web/package/index.js';

const RUNS = 9;  // As in play_in_memory.cpp.
const bytes = readFileSync(process.argv[2]);

async function play() {
  const start = process.cpuUsage();
  const clip = await open(bytes);
  const floats = new Float32Array(3 * clip.info().vertexCount);
  for (let frame = 0; frame < clip.frameCount; ++frame) clip.positions(frame, 'vertices', floats);
  const {user, system} = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const times = [];
while (times.length <= RUNS) times.push(await play());
console.log(times[0], Math.min(...times.slice(1)));
