import { allFinite, norm } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { Clipping } from '../barrier/clipping.ts';
import { leastEigenvalue } from '../convergence/stationarity.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import {
  every,
  exceeds,
  innerProduct,
  isPositive,
  magnitude,
  minus,
  not,
  times,
  type Estimate,
  type Truth,
} from '../measure/estimate.ts';
import { boundaryTest, noiseFloor } from '../measure/tolerance.ts';
import { Subproblem } from '../step/subproblem.ts';
import { boundLeastEigenvalue } from './from-products.ts';

/** One part of the stopping test: `measured` must not exceed `forcing`·μ. */
export interface StoppingPart {
  readonly forcing: 'gradientForcing' | 'complementarityForcing' | 'curvatureForcing';
  readonly name: string;
  readonly measured: Estimate;
  /** Hessian products did not show on which side of the threshold it lies. */
  readonly isUnsettled?: boolean;
}

/** What the method's rules make of one record, worked out from the record alone. */
export class RecordedIteration {
  readonly record: TraceRecord;
  readonly options: SolverOptions;
  readonly local: LocalProblem;
  /** Undefined when the trial point is off the manifold. */
  readonly trial: LocalProblem | undefined;

  constructor(record: TraceRecord, options: SolverOptions, local: LocalProblem, trial: LocalProblem | undefined) {
    [this.record, this.options, this.local, this.trial] = [record, options, local, trial];
  }

  /** The same iteration, had it taken another step. */
  withStep(d: number[]): RecordedIteration {
    return new RecordedIteration({ ...this.record, d, share: undefined }, this.options, this.local, this.trial);
  }

  /** With the step as it was before it was shortened. */
  readonly whole = once((): RecordedIteration => {
    const { d, share } = this.record;
    return share === undefined ? this : this.withStep(d.map((entry) => entry / share));
  });

  readonly step = once(() => this.local.tangent(this.record.d));

  readonly subproblem = once(() => {
    const { local, record } = this;
    const tolerance = { ...local.tolerance, relative: local.tolerance.relative * local.frame.conditioning };
    const H = local.barrierHessian(local.multipliers(record.y));
    return new Subproblem(H, local.meritGradient(record.mu), record.radius, tolerance);
  });

  /** y + dy */
  readonly stepped = once(() => this.local.steppedMultipliers(this.record.y, this.record.mu, this.record.d));

  /** Whether every g is positive at the trial point. */
  readonly feasible = once((): Truth => this.trial?.isInterior);

  /** Whether f or a constraint overflows at the trial point. */
  readonly overflows = once(
    () => this.trial !== undefined && !allFinite([this.trial.f, ...this.trial.g].map(({ value }) => value)),
  );

  /** The measured parts of the stopping test, at the trial point with unclipped multipliers. */
  readonly stoppingParts = once(() => this.partsWith(this.stepped()));

  private partsWith(y: readonly Estimate[]): StoppingPart[] {
    const { trial, options } = this;
    if (!trial) return [];
    const part = (forcing: StoppingPart['forcing'], name: string, { value, error }: Estimate, scale: number) => ({
      forcing,
      name,
      measured: { value, error: error + noiseFloor(scale * trial.f.steepness, this.local.tolerance) },
    });
    const parts: StoppingPart[] = [
      part('gradientForcing', '‖grad L‖', magnitude(trial.lagrangianGradient(y)), 1),
      part('complementarityForcing', '‖y∘g − μ‖', trial.offCentre(y, this.record.mu), norm(trial.frame.x)),
    ];
    // The eigenvalues cost the most, and are needed only if nothing else has settled the test.
    if (options.secondOrder && parts.every((part) => this.passes(part) !== false))
      parts.push(this.curvaturePart(trial, y));
    return parts;
  }

  private curvaturePart(trial: LocalProblem, y: readonly Estimate[]): StoppingPart {
    const [H, forcing, name] = [trial.barrierHessian(y), 'curvatureForcing' as const, '−λmin(H)'];
    const floor = noiseFloor(H.size, this.local.tolerance);
    if (H.matrix) {
      const { value, error } = leastEigenvalue(H);
      return { forcing, name, measured: { value: -value, error: error + floor } };
    }
    const [threshold, error] = [this.local.reported(this.options[forcing] * this.record.mu), H.error + floor];
    const bound = boundLeastEigenvalue(trial, y, H, -threshold.value, error + threshold.error);
    if (!bound) return { forcing, name, measured: { value: NaN, error: Infinity }, isUnsettled: true };
    const side = bound.side === 'above' ? 'an upper' : 'a lower';
    return { forcing, name: `${side} bound on ${name}`, measured: { value: -bound.value, error } };
  }

  passes({ forcing, measured }: StoppingPart): Truth {
    return not(exceeds(measured, this.local.reported(this.options[forcing] * this.record.mu)));
  }

  readonly stops = once(() => this.stopsWith(this.stepped(), this.stoppingParts));

  stopsWith(y: readonly Estimate[], parts = () => this.partsWith(y)): Truth {
    const positive = every([this.feasible(), ...y.map(isPositive)]);
    return positive === false ? false : every([positive, ...parts().map((part) => this.passes(part))]);
  }

  readonly predicted = once((): Estimate => {
    const { H, c } = this.subproblem();
    const linear = innerProduct(c, this.step());
    const quadratic = innerProduct(H.times(this.step()), this.step());
    return { value: -(linear.value + quadratic.value / 2), error: linear.error + quadratic.error / 2 };
  });

  /** Its error covers the regularisation that a solver may add to both reductions. */
  readonly actual = once((): Estimate => {
    if (!this.trial) return { value: NaN, error: Infinity };
    const before = this.local.merit(this.record.mu);
    const { value, error } = minus(before, this.trial.merit(this.record.mu));
    return { value, error: error + noiseFloor(Math.abs(before.value), this.local.tolerance) };
  });

  /** Whether ared exceeds this share of pred. */
  gains(share: number): Truth {
    return exceeds(this.actual(), times({ value: share, error: 0 }, this.predicted()));
  }

  readonly onBoundary = once((): Truth => {
    const { frame } = this.local;
    const { radius, d } = this.record;
    const { value: length, error } = magnitude(this.step());
    const discrepancy = Math.abs(length - radius) + frame.squeeze * norm(frame.normalPart(d));
    const { on, inside } = boundaryTest(this.local.tolerance);
    if (discrepancy <= on * radius) return true;
    return length + 2 * error < radius * (1 - inside) ? false : undefined;
  });

  /** What the clipping rule is given, for each multiplier. */
  clippings(): Clipping[] {
    const { record, options, trial } = this;
    return (trial?.g ?? []).map((g, i) => ({ y: record.y[i], stepped: this.stepped()[i], g, mu: record.mu, options }));
  }

  /** The two reductions, for a failure's message. */
  describeRatio(): string {
    const [ared, pred] = [this.actual().value, this.predicted().value];
    return `ared/pred = ${ared.toPrecision(6)}/${pred.toPrecision(6)}${pred > 0 ? ` = ${(ared / pred).toPrecision(6)}` : ''}`;
  }
}
