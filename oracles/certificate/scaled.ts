// A model in units of its own, where angles and lengths mean something.
import {
  addScaled,
  allFinite,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  scale,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { Form } from '../local/form.ts';
import type { Gradients } from '../local/gram.ts';
import { probedRowLengths, probesOf, type LinearMap } from '../local/linear.ts';
import type { Model } from './model.ts';
import { WITNESS } from './thresholds.ts';

/** Lengths within this factor are taken as one. That keeps the user's angles, and risks its square in conditioning. */
const ALIKE = 30;

/** Coordinate k of a vector here stands for unit[k] times as much in the model. */
export class Scaled implements Gradients {
  readonly model: Model;
  readonly size: number;
  readonly unit: Vector;
  /** Whether every unit is 1, so that angles and curvatures are the user's. */
  readonly isPlain: boolean;
  /** A step of this length here is of the problem's own size. */
  readonly length: number;
  /** 0 for a gradient that is only rounding, which would earn a huge multiplier. */
  readonly lengths: Vector;
  /** Both the model's step for one here, and the gradient here for one of the model's. */
  readonly times: LinearMap = (v) => (this.isPlain ? v : entrywise(this.unit, v));
  readonly slopesAlong: LinearMap = (v) => this.model.jacobian.times(this.times(v));
  readonly combination: LinearMap = (w) => this.times(this.model.transpose.times(w));

  /** By default in the user's units. */
  constructor(model: Model, lengths = zeros(model.sizes.length).fill(1)) {
    [this.model, this.size] = [model, lengths.length];
    this.length = lengths.reduce((least, length) => Math.min(least, length), lengths[0] ?? 1);
    this.isPlain = ALIKE * this.length >= maxAbs(lengths);
    this.unit = mapVector(lengths, (length) => (this.isPlain ? 1 : length / this.length));
    const rescaled = (): Vector =>
      model.rows ? model.jacobian.rowLengths(this.unit) : probedRowLengths(this.slopesAlong, this.size);
    const measured = this.isPlain ? model.slopes() : rescaled();
    const noise = measured.length > 0 ? model.noise().ofSlopes(this.unit) : measured;
    this.lengths = mapVector(measured, (length, i) => (length > noise[i] ? length : 0));
  }

  /** Each constraint is zero to rounding within this. */
  readonly slack = once((): Vector => {
    const { jacobian, resolution, g, noise } = this.model;
    if (g.length === 0) return g;
    // A coordinate at 0 has no last bit, but a step leaves a trace in it.
    const sizes = mapVector(resolution, (size, k) => size + EPSILON * Math.min(1, this.length * this.unit[k]));
    const slack = addScaled(scale(WITNESS.ulps * EPSILON, jacobian.rowLengths(sizes)), WITNESS.noises, noise().g);
    return mapVector(slack, (size) => (size < Infinity ? size : 0));
  });

  /** By how much each constraint fails at these values, beyond rounding. */
  violations(g = this.model.g): Vector {
    const [slack, { isEquality }] = [this.slack(), this.model];
    return mapVector(g, (value, i) => Math.max(0, (isEquality[i] ? Math.abs(value) : -value) - slack[i]));
  }

  /** Hess L, or undefined if it is not finite. */
  hessian(y: Vector): Form | undefined {
    const [{ size, unit, times }, form] = [this, this.model.hessL(y)];
    if (!allFinite(form.matrix ?? form.apply(probesOf(size)[0]))) return undefined;
    if (this.isPlain) return form;
    const matrix =
      form.matrix && mapVector(form.matrix, (entry, k) => entry * unit[k % size] * unit[Math.floor(k / size)]);
    const [step, image] = [zeros(size), zeros(size)];
    const iterate: LinearMap = (v) => entrywise(unit, form.iterate(entrywise(unit, v, step)), image);
    return new Form(size, matrix ?? ((v) => times(form.apply(times(v)))), 0, matrix ? undefined : iterate);
  }
}
