// The method with the rules of `solve` plugged in, in units that follow the point. Each rule gives way to the paper's
// if the user states one of its options.
import { fastModel } from '../large/model.ts';
import { meetsCurvature } from '../large/riptrm.ts';
import { entrywise, quotients, toVector, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import { merit } from '../riptrm/barrier.ts';
import type { Iteration, State } from '../riptrm/inner-iteration.ts';
import { iterateAt, pointAt, type Iterate } from '../riptrm/iterate.ts';
import { DEFAULT_OPTIONS, type SolverOptions } from '../riptrm/options.ts';
import { iterateMethod, withLowerMu } from '../riptrm/outer-iteration.ts';
import type { Problem } from '../riptrm/problem.ts';
import { meetsFirstOrder } from '../riptrm/stopping.ts';
import type { Status } from '../riptrm/trace.ts';
import { evenLengths, hidesDescent } from './equilibrate.ts';
import { shiftFor, withLastProduct, type SolveModel } from './hybrid.ts';
import { progressAt, type Progress } from './progress.ts';
import { reduce, type Reduced } from './reduced.ts';
import { firstDuals, loweredMu, nextRadius, optionsAt, raisedMu, type Stated } from './rules.ts';
import { stepParts, type Taken } from './step-parts.ts';
import { initialUnits, unitReviser, type Reviser } from './units.ts';

/** The gradient that is left bends a flat direction by about its own size, so the test of curvature keeps clear of that. */
const CLEAR_OF_RESIDUAL = 10;

/** An inner iteration in the units of `reduced`, and what is known of the point after it. */
export interface Pass extends Taken, Progress {
  readonly reduced: Reduced;
  readonly iteration: Iteration;
  /** Whether the residual is negligible for the objective's scale, in units that have settled. */
  readonly isStationary: boolean;
  meetsCurvature(): boolean;
}

export class Run {
  readonly options: SolverOptions;
  /** The start, and the problem in its units. */
  readonly first: { readonly reduced: Reduced; readonly iterate: Iterate };
  private readonly problem: Problem;
  private readonly stated: Stated;
  private readonly revise: Reviser | undefined;
  private reduced: Reduced;
  private state: State;
  private progress: Progress;
  private firstScale: number;
  /** The least objective at which an inner loop began, and the μ before this one's. */
  private loop: { readonly objective: number; readonly previousMu: number };
  /** The iterate that failed the test of curvature, or lies on a plateau, which the next step must leave. */
  private saddle: Iterate | undefined;

  /** @param units To begin in. Without them, a stated radius is a length in the user's units, which then stay. */
  constructor(problem: Problem, x: Vector, y: Numbers | undefined, stated: Stated, units?: Vector) {
    const hasRadius = (stated.radius0 ?? stated.maxRadius ?? stated.minRadius0) !== undefined;
    this.problem = problem;
    this.stated = stated;
    this.revise = units || !hasRadius ? unitReviser(problem.manifold) : undefined;
    this.reduced = reduce(problem, units ?? (hasRadius ? zeros(x.length).fill(1) : initialUnits(problem, x)), x);
    const point = pointAt(this.reduced.problem, this.reduced.manifold, quotients(x, this.reduced.units));
    const unweighted = iterateAt(point, zeros(point.values.constraints.length));
    this.options = optionsAt(unweighted, stated);
    const { mu0: mu, radius0: radius } = this.options;
    const iterate = iterateAt(point, y ? toVector(y) : firstDuals(unweighted, mu));
    this.first = { reduced: this.reduced, iterate };
    this.state = { iterate, mu, radius };
    this.progress = progressAt(iterate, this.reduced.units);
    this.firstScale = this.progress.scale;
    this.loop = { objective: point.values.objective, previousMu: mu };
  }

  /** The method's state is all that it keeps, so in other units it simply goes on from there. */
  *passes(): Generator<Pass, Status, void> {
    const { options, stated } = this;
    const { lastTaken, ...parts } = stepParts(options, stated, (iterate, mu) => this.modelAt(iterate, mu));
    for (let left = options.maxIterations; ;) {
      const { problem, manifold } = this.reduced;
      const { iterate, mu, radius } = this.state;
      const resumed = { ...options, mu0: mu, radius0: radius, maxIterations: left };
      const method = { ...parts, problem, manifold, options: resumed, stops: () => false, outerRule: () => this.state };
      const iterations = iterateMethod(method, iterate);
      let factors: Vector | undefined;
      for (; !factors; left--) {
        const { done, value: iteration } = iterations.next();
        if (done) return iteration.status;
        const { after, decision } = iteration;
        const [taken, before] = [lastTaken(), this.progress];
        if (decision === 'accept') this.progress = progressAt(after.iterate, this.reduced.units, this.firstScale);
        const { gradient, gap, negligible, residual } = this.progress;
        const isSmall = gradient <= negligible.gradient && gap <= negligible.gap;
        const isSlow = gradient > before.gradient / 2;
        factors = decision === 'accept' ? this.revise?.(iteration, this.reduced, isSmall, isSlow) : undefined;
        const nextState = { ...after, radius: nextRadius(iteration, this.quality(iteration, taken, before), options) };
        const isStationary = isSmall && !factors;
        const meetsCurvature = (): boolean => this.meetsCurvature(after);
        yield { ...taken, ...this.progress, reduced: this.reduced, iteration, isStationary, meetsCurvature };

        const isWithin = residual <= options.tolerance && (isStationary || stated.tolerance !== undefined);
        if (isWithin && meetsCurvature()) return 'converged';
        this.state = decision === 'accept' ? this.withNextMu(nextState) : nextState;
      }
      this.changeUnits(factors);
    }
  }

  /** What the run aims at, in its own units: the user's tolerance, and by default what is negligible too. */
  private target(part: 'gradient' | 'gap'): number {
    const { residual, gradient, negligible } = this.progress;
    const stated = this.options.tolerance * (part === 'gap' ? 1 : gradient / residual || 1);
    return this.stated.tolerance === undefined ? Math.min(stated, negligible[part]) : stated;
  }

  private modelAt(iterate: Iterate, mu: number): SolveModel {
    // With no barrier, μ only tells CG how far to go.
    const model = withLastProduct(fastModel(iterate, iterate.y.length > 0 ? mu : this.target('gradient')));
    const curvatureFailed = iterate === this.saddle;
    const shift = curvatureFailed ? 0 : shiftFor(this.progress, iterate.manifold);
    return { ...model, unit: this.progress.scale || 1, curvatureFailed, shift };
  }

  private meetsCurvature({ iterate, mu }: State): boolean {
    const { gradient, gap, scale } = this.progress;
    const own = CLEAR_OF_RESIDUAL * Math.max(gradient, gap, DEFAULT_OPTIONS.tolerance * Math.min(1, scale));
    const allowed = this.stated.curvatureForcing === undefined ? own : this.stated.curvatureForcing * mu;
    if (iterate === this.saddle || !Number.isFinite(scale)) return false;
    // A factor with a metric of its own takes no units, so there a slope may be negligible and yet go on for 1e12.
    const lengths = this.stated.tolerance === undefined && iterate.space.lower && evenLengths(this.reduced, iterate);
    const isPlateau = lengths && hidesDescent(this.reduced, iterate, lengths, own);
    if (!isPlateau && meetsCurvature(iterate, allowed, { ...this.options, curvatureForcing: 1 })) return true;
    this.saddle = iterate;
    return false;
  }

  /**
   * The ratio that the radius follows. A shortened step is held to what the line search expected. One that lowered
   * neither the gradient nor, visibly, the merit counts as poor: it has only moved along a flat valley.
   */
  private quality({ before, after, ratio }: Iteration, { expected }: Taken, { gradient }: Progress): number {
    const hasRisen = this.progress.gradient > gradient && before.iterate !== this.saddle;
    if (!hasRisen && !expected) return ratio;
    const fall = merit(before.iterate, before.mu) - merit(after.iterate, before.mu);
    if (hasRisen && fall < this.progress.negligible.gap) return 0;
    return expected ? Math.max(ratio, fall / expected) : ratio;
  }

  /** Unlike the paper's, the stopping test follows the ratio test, since its thresholds are too wide to replace that. */
  private withNextMu(state: State): State {
    const { options, stated, loop } = this;
    const { iterate, mu } = state;
    if (iterate.y.length === 0 || iterate === this.saddle) return state;
    const { objective } = iterate.values;
    const isOwn = (stated.muFactor ?? stated.muPower) === undefined;
    const raised = isOwn && !stated.mu0 && raisedMu(loop.objective - objective, iterate.y.length, loop.previousMu);
    if (raised) {
      this.loop = { objective, previousMu: raised };
      return { ...state, mu: raised };
    }
    if (!meetsFirstOrder(iterate, mu, options)) return state;
    this.loop = { objective: Math.min(objective, loop.objective), previousMu: mu };
    const lower = withLowerMu(state, options);
    return isOwn ? { ...lower, mu: loweredMu(iterate, mu, this.progress.scale, this.target('gap')) } : lower;
  }

  private changeUnits(factors: Vector): void {
    const { x, y } = this.state.iterate;
    const { units } = this.reduced;
    this.reduced = reduce(this.problem, entrywise(units, factors), entrywise(units, x));
    const iterate = iterateAt(pointAt(this.reduced.problem, this.reduced.manifold, quotients(x, factors)), y);
    this.state = { ...this.state, iterate };
    this.progress = progressAt(iterate, this.reduced.units);
    this.firstScale = Math.min(this.firstScale, this.progress.scale);
  }
}
