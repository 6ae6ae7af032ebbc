// Unpacks the JSON that report.cpp writes into the page.
'use strict';

function decodeWords(base64) {
  const bytes = atob(base64);
  const words = new Uint16Array(bytes.length / 2);
  for (let i = 0; i < words.length; ++i) {
    words[i] = bytes.charCodeAt(2 * i) | (bytes.charCodeAt(2 * i + 1) << 8);
  }
  return words;
}

function unpackVectors({origin, step, values}) {
  const vectors = new Float64Array(values.length);
  for (let i = 0; i < values.length; ++i) vectors[i] = origin[i % 3] + step[i % 3] * values[i];
  return vectors;
}

/** The centre and radius of a sphere around all the given snapshots. */
function boundingSphere(snapshots) {
  const corner = (pick, word) => [0, 1, 2].map(
    (axis) => pick(...snapshots.map(({positions}) => positions.origin[axis] + positions.step[axis] * word)));
  const [low, high] = [corner(Math.min, 0), corner(Math.max, 0xffff)];
  return {
    centre: low.map((value, axis) => (value + high[axis]) / 2),
    radius: Math.hypot(...low.map((value, axis) => high[axis] - value)) / 2,
  };
}

/** A camera that follows this is steadier than one that follows the bounding box. */
function centroid({origin, step, values}) {
  const sums = [0, 0, 0];
  for (let i = 0; i < values.length; ++i) sums[i % 3] += values[i];
  return sums.map((sum, axis) => origin[axis] + (step[axis] * sum) / Math.max(1, values.length / 3));
}

/** The vertices that no triangle or line uses. */
function loosePoints({vertices, triangles, lines}) {
  const used = new Uint8Array(vertices);
  for (const indices of [triangles, lines]) for (const vertex of indices) used[vertex] = 1;
  return Uint16Array.from(used.keys()).filter((vertex) => !used[vertex]);
}

function unpackMesh(packed) {
  const mesh = {...packed, triangles: decodeWords(packed.triangles), lines: decodeWords(packed.lines)};
  return {...mesh, points: loosePoints(mesh)};
}

function loadReport() {
  const report = JSON.parse(document.getElementById('data').textContent);
  // A range keeps the frame numbers of the whole sequence.
  report.summary.worstFrame += report.firstFrame;
  let mesh = null;
  for (const snapshot of report.snapshots) {
    // Only the first snapshot of a run carries the mesh.
    if (snapshot.mesh) mesh = unpackMesh(snapshot.mesh);
    snapshot.mesh = mesh;
    snapshot.index += report.firstFrame;
    for (const vectors of [snapshot.positions, snapshot.errors]) vectors.values = decodeWords(vectors.values);
    snapshot.centroid = centroid(snapshot.positions);
  }
  return report;
}
