// The parts of the page that never change. Names come from users, so all text goes in as textContent.
'use strict';

function showFigures({error, sted, local, archive, worstVertex, worstFrame}) {
  const figure = (name, value, note) => byId('figures').append(element(
    'div', 'card', element('dt', '', name), element('dd', 'value', value), element('dd', 'muted', note)));
  if (archive) {
    figure('File size', formatBytes(archive.bytes),
           `${formatNumber(archive.bpfv)} bits per vertex per frame`);
  }
  figure('KG error', `${formatNumber(error.kg)} %`, "of the model's spread");
  if (sted) {
    figure('STED', formatNumber(sted.total),
           `spatial ${formatNumber(sted.spatial)}, temporal ${formatNumber(sted.temporal)}`);
  }
  figure('RMS error', formatNumber(error.rms), 'in model units');
  figure('Maximum error', formatNumber(error.max),
         error.max > 0 ? `vertex ${worstVertex} in frame ${worstFrame}` : 'every position is exact');
  if (local && local.share > 0) {
    figure('Worst local error', `${formatNumber(100 * local.share)} %`,
           `of the distance to its neighbours, at vertex ${local.vertex} in frame ${local.frame}`);
  }
}

function showSampling({summary, snapshots, stride, plot}) {
  const notes = [];
  if (snapshots.length < summary.frames) {
    notes.push(`${formatCount(snapshots.length)} of ${formatCount(summary.frames)} frames ` +
               `(one in ${formatCount(stride)}, and the worst)`);
  }
  const meshes = snapshots.map(({mesh}) => mesh);
  const largest = meshes.reduce((a, b) => (b.allVertices > a.allVertices ? b : a));
  if (largest.vertices < largest.allVertices) {
    notes.push(`${formatCount(largest.vertices)} of ${formatCount(largest.allVertices)} vertices`);
  }
  if (meshes.some(({thinned}) => thinned)) notes.push('only some of the faces and lines');
  if (notes.length === 0) return;
  byId('sampling').hidden = false;
  byId('sampling').textContent =
    `Sampled to keep this page small: the animation shows ${notes.join(' and ')}. ` +
    'The figures and the plot cover everything' +
    (plot.span > 1 ? `; each point of the plot is the worst of ${formatCount(plot.span)} frames.` : '.');
}

function showBytes({bytes, sections}) {
  byId('bytes').hidden = false;
  const sorted = [...sections].sort((a, b) => b.bytes - a.bytes);
  for (const section of sorted) {
    const bar = element('div');
    bar.style.width = `${(100 * section.bytes) / sorted[0].bytes}%`;
    const size = element('td', '', formatBytes(section.bytes));
    size.title = plural(section.bytes, 'byte', 'bytes');
    const share = element('td', 'muted', `${((100 * section.bytes) / bytes).toFixed(1)} %`);
    const name = element('td', '', section.name);
    byId('sections').append(element('tr', '', name, element('td', 'share', bar), size, share));
  }
}

function showSummary(report) {
  const {summary} = report;
  const [original, decoded] = [summary.original || 'original', summary.decoded || 'decoded'];
  document.title = `${decoded} - dynmesh report`;
  byId('original-name').textContent = original;
  byId('decoded-name').textContent = decoded;
  const vertices = report.facesChange ? 'changing faces' : plural(summary.vertices, 'vertex', 'vertices');
  byId('dimensions').textContent = `${vertices} · ${plural(summary.frames, 'frame', 'frames')}`;
  showFigures(summary);
  showSampling(report);
  if (summary.archive) showBytes(summary.archive);
}
