// Draws the mesh with WebGL 2 into rectangles of one canvas. The viewer in src/web shares this file.
'use strict';

/** From no error to the top of the scale. Lightness rises throughout, so it reads without colour vision. */
const HEAT_COLOURS = [[58, 72, 170], [142, 68, 190], [222, 84, 140], [252, 150, 76], [250, 240, 110]];

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in float heat;
layout(location = 3) in vec4 tint;
uniform mat3 rotation;
uniform vec2 pan, scale;
uniform float pointSize;
out vec3 viewPosition, viewNormal, paint;
out float level;
void main() {
  viewPosition = position * rotation - vec3(pan, 0);
  viewNormal = normal * rotation;
  level = heat;
  paint = tint.rgb;
  gl_Position = vec4(viewPosition.xy * scale, -viewPosition.z / 8.0, 1);
  gl_PointSize = pointSize;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform bool showHeat, facets, drawingPoints, drawingLines;
uniform vec3 ramp[${HEAT_COLOURS.length}];
in vec3 viewPosition, viewNormal, paint;
in float level;
out vec4 colour;

vec3 surfaceNormal() {
  vec3 facet = cross(normalize(dFdx(viewPosition)), normalize(dFdy(viewPosition)));
  if (drawingLines) return vec3(0, 0, 1);
  if (drawingPoints) {
    vec2 offset = (gl_PointCoord - 0.5) * vec2(2, -2);
    if (dot(offset, offset) > 1.0) discard;
    return vec3(offset, sqrt(1.0 - dot(offset, offset)));
  }
  if (facets || dot(viewNormal, viewNormal) < 1e-6) return normalize(facet);
  return normalize(dot(viewNormal, facet) < 0.0 ? -viewNormal : viewNormal);
}

void main() {
  vec3 n = surfaceNormal();
  vec3 light = normalize(vec3(-0.45, 0.6, 0.66));
  float key = max(dot(n, light), 0.0);
  if (showHeat) {
    float place = clamp(level, 0.0, 0.9999) * float(ramp.length() - 1);
    // Only a little shading, so that colours can be read against the scale.
    colour = vec4(mix(ramp[int(place)], ramp[int(place) + 1], fract(place)) * (0.7 + 0.3 * key), 1);
    return;
  }
  float fill = max(dot(n, normalize(vec3(0.8, -0.2, 0.4))), 0.0);
  float gloss = pow(max(dot(n, normalize(light + vec3(0, 0, 1))), 0.0), 48.0);
  vec3 clay = vec3(0.25, 0.27, 0.32) + vec3(0.61, 0.57, 0.5) * key + vec3(0.1, 0.14, 0.2) * fill;
  colour = vec4(paint * clay + 0.14 * gloss, 1);
}`;

/** Unit normals weighted by area. */
function vertexNormals(positions, triangles) {
  const [p, normals] = [positions, new Float32Array(positions.length)];
  for (let i = 0; i < triangles.length; i += 3) {
    const a = 3 * triangles[i], b = 3 * triangles[i + 1], c = 3 * triangles[i + 2];
    for (let axis = 0; axis < 3; ++axis) {
      const u = (axis + 1) % 3, v = (axis + 2) % 3;
      const area =
        (p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]);
      normals[a + axis] += area;
      normals[b + axis] += area;
      normals[c + axis] += area;
    }
  }
  for (let i = 0; i < normals.length; i += 3) {
    const length = Math.sqrt(normals[i] ** 2 + normals[i + 1] ** 2 + normals[i + 2] ** 2) || 1;
    for (let axis = 0; axis < 3; ++axis) normals[i + axis] /= length;
  }
  return normals;
}

class Renderer {
  /** For the page's canvas. Without WebGL 2 it shows a notice, and gives null. */
  static create() {
    // Keeping the buffer lets users print or save the picture.
    const gl = /** @type {HTMLCanvasElement} */ (byId('canvas')).getContext('webgl2', {preserveDrawingBuffer: true});
    byId('no-webgl').hidden = Boolean(gl);
    return gl && new Renderer(gl);
  }

  constructor(gl) {
    this.gl = gl;
    this.batches = [];
    this.program = gl.createProgram();
    for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.uniform3fv(this.uniform('ramp'), HEAT_COLOURS.flat().map((value) => value / 255));
    this.attributes = [3, 3, 1, 4].map((size, location) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.vertexAttrib4f(location, 1, 1, 1, 1);  // For a shape that lacks this attribute.
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
      return buffer;
    });
  }

  setMesh(mesh) {
    if (mesh === this.mesh) return;
    const {gl} = this;
    this.mesh = mesh;
    for (const {buffer} of this.batches) gl.deleteBuffer(buffer);
    const kinds = [[gl.TRIANGLES, mesh.triangles], [gl.LINES, mesh.lines], [gl.POINTS, mesh.points]];
    this.batches = kinds.filter(([, indices]) => indices.length > 0).map(([mode, indices]) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
      const type = indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
      return {mode, buffer, type, count: indices.length};
    });
  }

  uniform(name) { return this.gl.getUniformLocation(this.program, name); }

  /** Starts a picture. */
  begin(camera, facets) {
    const {gl, gl: {canvas}} = this;
    const [width, height] =
      [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(this.uniform('rotation'), false, camera.axes().flat());
    gl.uniform2fv(this.uniform('pan'), camera.pan);
    gl.uniform1i(this.uniform('facets'), facets);
    const pointSize = Math.max(2.5, Math.min(10, (200 * camera.zoom) / Math.sqrt(this.mesh.vertices)));
    gl.uniform1f(this.uniform('pointSize'), pointSize * devicePixelRatio);
    this.camera = camera;
  }

  /**
   * `positions` are normalised by the camera. `heat` runs from 0 to 1, and `tints` are red, green, blue and alpha.
   * @param {{positions: Float32Array, normals?: Float32Array, heat?: Float32Array, tints?: Float32Array | null}} shape
   */
  setShape({positions, normals = vertexNormals(positions, this.mesh.triangles), heat, tints}) {
    const {gl} = this;
    [positions, normals, heat, tints].forEach((values, location) => {
      if (!values) return gl.disableVertexAttribArray(location);
      gl.enableVertexAttribArray(location);
      gl.bindBuffer(gl.ARRAY_BUFFER, this.attributes[location]);
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STREAM_DRAW);
    });
  }

  /** Draws the shape behind the element `pane`. */
  draw(pane, showHeat) {
    const {gl} = this;
    const [box, whole] = [pane, gl.canvas].map((node) => node.getBoundingClientRect());
    const area = [box.left - whole.left, whole.bottom - box.bottom, box.width, box.height];
    gl.viewport(...area.map((value) => Math.round(value * devicePixelRatio)));
    const scale = 2 * this.camera.scale(box);
    gl.uniform2f(this.uniform('scale'), scale / box.width, scale / box.height);
    gl.uniform1i(this.uniform('showHeat'), showHeat);
    for (const {mode, buffer, type, count} of this.batches) {
      gl.uniform1i(this.uniform('drawingPoints'), mode === gl.POINTS);
      gl.uniform1i(this.uniform('drawingLines'), mode === gl.LINES);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
      gl.drawElements(mode, count, type, 0);
    }
  }
}
