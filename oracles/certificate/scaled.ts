// A model in units of its own, where angles and lengths mean something.
import { allFinite, entrywise, EPSILON, mapVector, maxAbs, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import { Form, probedRowLengths, type LinearMap } from '../measure/form.ts';
import { UNITS, WITNESS } from '../measure/tolerance.ts';
import { unprojectedAt, type Gradients } from '../local/gram.ts';
import { probesOf } from '../local/linear.ts';
import type { Model } from './model.ts';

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
  readonly areWritten: boolean;
  readonly unprojected: Gradients['unprojected'];
  /** Both the model's step for one here, and the gradient here for one of the model's. */
  readonly times: LinearMap = (v) => (this.isPlain ? v : entrywise(this.unit, v));
  readonly slopesAlong: LinearMap = (v) => this.model.jacobian.times(this.times(v));
  readonly combination: LinearMap = (w) => this.times(this.model.transpose.times(w));
  readonly project: InPlaceMap = (v, into) => this.model.frame.project(v, into);

  /** In the user's units. */
  static plain(model: Model): Scaled {
    return new Scaled(model, zeros(model.sizes.length).fill(1));
  }

  static isPlain(lengths: Vector): boolean {
    const longest = maxAbs(lengths);
    return lengths.every((length) => UNITS.alike * length >= longest);
  }

  constructor(model: Model, lengths: Vector) {
    const { frame, values, g, hasRows } = model;
    [this.model, this.size, this.areWritten] = [model, lengths.length, hasRows];
    this.length = lengths.reduce((least, length) => Math.min(least, length), lengths[0] ?? 1);
    this.isPlain = Scaled.isPlain(lengths);
    this.unit = mapVector(lengths, (length) => (this.isPlain ? 1 : length / this.length));
    const measured = hasRows ? model.jacobian.rowLengths(this.unit) : probedRowLengths(this.slopesAlong, this.size);
    const noise = g.length > 0 ? model.noise().ofSlopes(this.unit) : g;
    this.lengths = mapVector(measured, (length, i) => (length > noise[i] ? length : 0));
    this.unprojected = unprojectedAt(frame, values, this.times);
  }

  /** Each constraint is zero to rounding within this. */
  readonly slack = once((): Vector => {
    const { jacobian, blur, g, noise } = this.model;
    if (g.length === 0) return g;
    // A coordinate at 0 has no last bit, but a step leaves a trace in it.
    const sizes = mapVector(blur, (size, k) => size + EPSILON * Math.min(1, this.length * this.unit[k]));
    const [terms, measured] = [jacobian.rowLengths(sizes), noise().g()];
    const slack = mapVector(terms, (size, i) => WITNESS.ulps * EPSILON * size + WITNESS.noises * measured[i]);
    return mapVector(slack, (size) => (size < Infinity ? size : 0));
  });

  /** By how much each constraint fails at these values, beyond rounding. */
  violations(g = this.model.g): Vector {
    const [slack, { isEquality }] = [this.slack(), this.model];
    return mapVector(g, (value, i) => Math.max(0, (isEquality[i] ? Math.abs(value) : -value) - slack[i]));
  }

  /** Hess L, or undefined if it is not finite. */
  hessian(y: Vector): Form | undefined {
    const [{ size, unit, times }, form] = [this, this.model.hessian(y)];
    if (!allFinite(form.matrix ?? form.apply(probesOf(size)[0]))) return undefined;
    if (this.isPlain) return form;
    const matrix =
      form.matrix && mapVector(form.matrix, (entry, k) => entry * unit[k % size] * unit[Math.floor(k / size)]);
    const [step, image] = [zeros(size), zeros(size)];
    const iterate: LinearMap = (v) => entrywise(unit, form.iterate(entrywise(unit, v, step)), image);
    return new Form(size, matrix ?? ((v) => times(form.apply(times(v)))), 0, matrix ? undefined : iterate);
  }
}
