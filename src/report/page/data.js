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
  const report = JSON.parse(byId('data').textContent);
  // A range keeps the frame numbers of the whole sequence.
  report.summary.worstFrame += report.firstFrame;
  let mesh = null;
  for (const snapshot of report.snapshots) {
    // Only the first snapshot of a run carries the mesh.
    if (snapshot.mesh) mesh = unpackMesh(snapshot.mesh);
    snapshot.mesh = mesh;
    snapshot.index += report.firstFrame;
    for (const vectors of [snapshot.positions, snapshot.errors]) vectors.values = decodeWords(vectors.values);
    snapshot.outline = outlineOf(unpackVectors(snapshot.positions));
  }
  return report;
}
