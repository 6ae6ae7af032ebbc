// The orthographic orbit camera that all panes share. Positions are moved to its target and scaled here,
// in double precision, so that a tiny model or one far from the origin survives WebGL's floats.
// The viewer in src/web shares this file.
'use strict';

/** The camera starts by following a model whose path is this many times its size. */
const FOLLOW_ABOVE = 1.5;
/** Share of a pane that the model fills at first; the rest is for the labels. */
const PANE_FILL = {width: 0.9, height: 0.78};
/** Fitting the view looks at about this many vertices of each frame. */
const FIT_VERTICES = 2000;

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * What the camera needs to know of one frame: its bounding box, some of its points, and its centroid, which is
 * steadier to follow than the box.
 * @param {ArrayLike<number>} positions
 */
function outlineOf(positions) {
  const count = positions.length / 3;
  const [low, high, centroid] = [0, 1, 2].map(() => [0, 1, 2].map((axis) => positions[axis] ?? 0));
  for (let axis = 0; axis < 3 && count > 0; ++axis) {
    let [least, most, sum] = [Infinity, -Infinity, 0];
    for (let i = axis; i < positions.length; i += 3) {
      least = Math.min(least, positions[i]);
      most = Math.max(most, positions[i]);
      sum += positions[i];
    }
    [low[axis], high[axis], centroid[axis]] = [least, most, sum / count];
  }
  const [points, stride] = [/** @type {number[]} */ ([]), 3 * Math.ceil(count / FIT_VERTICES)];
  for (let i = 0; i < positions.length; i += stride) points.push(positions[i], positions[i + 1], positions[i + 2]);
  return {low, high, centroid, points};
}

/** @typedef {ReturnType<typeof outlineOf>} Outline */

/** @param {Outline[]} outlines */
function boundingSphere(outlines) {
  const low = [0, 1, 2].map((axis) => Math.min(...outlines.map((outline) => outline.low[axis])));
  const high = [0, 1, 2].map((axis) => Math.max(...outlines.map((outline) => outline.high[axis])));
  return {
    centre: low.map((value, axis) => (value + high[axis]) / 2),
    radius: Math.hypot(...low.map((value, axis) => high[axis] - value)) / 2,
  };
}

class Camera {
  up = 1;
  yaw = 0;
  pitch = 0;
  zoom = 1;
  pan = [0, 0];
  extent = [1, 1];

  /** @param {Outline[]} outlines Of the frames to keep in view. */
  constructor(outlines) {
    const visible = outlines.filter(({points}) => points.length > 0);
    this.outlines = visible.length > 0 ? visible : outlines;
    this.scene = boundingSphere(this.outlines);
    this.modelRadius = Math.max(...this.outlines.map((outline) => boundingSphere([outline]).radius));
    this.follow = this.modelRadius > 0 && this.scene.radius > FOLLOW_ABOVE * this.modelRadius;
  }

  get radius() { return (this.follow && this.modelRadius) || this.scene.radius || 1; }

  /** Model coordinates in the camera's units, in which the model has a radius of about 1. */
  normalise(vectors, outline) {
    const [target, radius] = [this.follow ? outline.centroid : this.scene.centre, this.radius];
    const result = new Float32Array(vectors.length);
    for (let i = 0; i < vectors.length; ++i) result[i] = (vectors[i] - target[i % 3]) / radius;
    return result;
  }

  /** The screen's right, up and outward directions. */
  axes() {
    const [sy, cy] = [Math.sin(this.yaw), Math.cos(this.yaw)];
    const [sp, cp] = [Math.sin(this.pitch), Math.cos(this.pitch)];
    const axes = [[cy, 0, -sy], [-sy * sp, cp, -cy * sp], [sy * cp, sp, cy * cp]];
    return this.up === 1 ? axes : axes.map(([x, y, z]) => [x, -z, y]);
  }

  /** Pixels per unit in a pane of this size. */
  scale({width, height}) {
    const [across, up] = this.extent;
    return this.zoom * Math.min((PANE_FILL.width * width) / across, (PANE_FILL.height * height) / up);
  }

  /** Pixels from the top left of a pane, for a normalised point. */
  project(point, pane) {
    const [[right, up], scale] = [this.axes(), this.scale(pane)];
    return [pane.width / 2 + scale * (dot(right, point) - this.pan[0]),
            pane.height / 2 - scale * (dot(up, point) - this.pan[1])];
  }

  /** Turns to a three-quarter view of the model's broad side, and frames it. */
  reset() {
    const {low, high} = this.outlines[0];
    const [size, depthAxis] = [high.map((value, axis) => value - low[axis]), 3 - this.up];
    this.yaw = size[depthAxis] > 1.2 * size[0] ? 1.1 : 0.45;
    // A sheet that lies flat is best seen from above.
    this.pitch = size[this.up] < 0.25 * Math.min(size[0], size[depthAxis]) ? 0.6 : 0.25;
    this.fit();
  }

  fit() {
    const axes = this.axes();
    const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
    for (const outline of this.outlines) {
      const points = this.normalise(outline.points, outline);
      for (let i = 0; i < points.length; i += 3) {
        for (const side of [0, 1]) {
          const value = dot(axes[side], [points[i], points[i + 1], points[i + 2]]);
          low[side] = Math.min(low[side], value);
          high[side] = Math.max(high[side], value);
        }
      }
    }
    this.pan = low.map((value, side) => (value + high[side]) / 2 || 0);
    this.extent = low.map((value, side) => Math.max(high[side] - value, 0.1));
    this.zoom = 1;
  }

  orbit(dx, dy) {
    const radiansPerPixel = 0.008;
    this.yaw -= dx * radiansPerPixel;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + dy * radiansPerPixel));
  }

  shift(dx, dy, pane) {
    const scale = this.scale(pane);
    this.pan = [this.pan[0] - dx / scale, this.pan[1] + dy / scale];
  }

  /** Keeps in place the point that is at (x, y) pixels from the pane's top left. */
  zoomAt(factor, x, y, pane) {
    const [dx, dy] = [x - pane.width / 2, y - pane.height / 2];
    this.shift(-dx, -dy, pane);
    this.zoom = Math.max(0.05, Math.min(2000, this.zoom * factor));
    this.shift(dx, dy, pane);
  }
}
