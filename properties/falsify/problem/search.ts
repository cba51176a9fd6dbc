// Searches a problem for each assumption that concerns one, from start after start.
import { dependentGradients } from '../../../oracles/assumptions/problem/degeneracy.ts';
import type { Witness, Witnesses } from '../../../oracles/assumptions/problem/witness.ts';
import { ASSUMPTION_NAMES, type AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { createRandom } from '../../../src/experiments/random.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import { toVector, type Vector } from '../../../src/linalg/vector.ts';
import type { NamedProblem } from '../../../src/problems/assemble.ts';
import type { ProblemFile } from '../../../src/problems/compile.ts';
import { isStrictlyFeasible } from '../../../src/solve/feasible-start.ts';
import { searchStart } from '../../../src/solve/search-start.ts';
import { ambientSize } from '../../../src/registry/index.ts';
import { ontoManifold } from '../../../src/registry/nearest-point.ts';
import { seedOf } from '../../cases/sampling.ts';
import { seekFailure, type Consequence } from './consequence.ts';
import type { Work } from './descend.ts';
import { formOf, type Form } from './formulas.ts';
import { HUNTS } from './hunts.ts';
import { NEAR, type Round } from './round.ts';
import { plainReasons } from './reasons.ts';
import { runFrom, type Run } from './runs.ts';
import type { SearchPoint } from './search-point.ts';
import { drawStart, firstSite } from './starts.ts';

export const PROBLEM_ASSUMPTIONS = ASSUMPTION_NAMES.filter((name) => HUNTS.some(({ finds }) => finds.includes(name)));

export const DEFAULT_STARTS = 24;
/** By default, a search that has used this much processor time ends before its last start. */
export const DEFAULT_SECONDS = 10;
/** Every step of the search factorises a dense matrix with a row for each constraint. */
export const LARGEST_SEARCHED = { coordinates: 400, constraints: 1000 };

const SAME_LIMIT = 1e-6;
const AT_LIMITS: readonly AssumptionName[] = ['licq', 'strict-complementarity'];
/** A run has ended at a point if it is this near it, or `NEAR` it and this near its walls, as in a cusp. */
const AT_POINT = 1e-3;
/** The runs that are looked at before a violation is said to lie where none of them ends. */
const LEAST_STARTS = 4;
/** To make one conclusion fail. */
const MOST_ATTEMPTS = 12;

export interface Finding {
  readonly witness: Witness;
  /** The start from which it was found. */
  readonly start: SearchPoint;
  readonly consequence: Consequence;
}

export interface SearchSettings {
  readonly seed?: number;
  readonly names?: readonly AssumptionName[];
  /** Whether to look for a start from which each conclusion fails. Default true. */
  readonly consequences?: boolean;
  /** What an error calls the problem. */
  readonly place?: string;
}

/** An overflow ends one attempt, and not the search. */
function* barringOverflow<Result>(work: Work<Result>): Work<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

/** What is known so far. It can be read whenever the work yields, and depends on the seed alone. */
export class ProblemSearch {
  readonly problem: NamedProblem;
  readonly form: Form;
  readonly reasons: Partial<Record<AssumptionName, string>>;
  readonly findings = new Map<AssumptionName, Finding>();
  /** The starts that are done with, and the runs of the method from them. */
  readonly effort = { starts: 0, runs: 0 };
  readonly isTooLarge: boolean;
  /** The first feasible point. */
  first: SearchPoint | undefined;
  /** Whether a strictly feasible point was found. Undefined until the search for one has ended. */
  canStart: boolean | undefined;
  isDone = false;
  /** The distinct ends of the runs that did not escape. */
  private readonly limits: SearchPoint[] = [];
  private readonly file: ProblemFile;
  private readonly hint: Vector | undefined;
  private readonly settings: Required<SearchSettings>;

  constructor(file: ProblemFile, settings: SearchSettings = {}) {
    const { problem, start } = file;
    this.settings = { seed: 1, names: PROBLEM_ASSUMPTIONS, consequences: true, place: 'problem', ...settings };
    this.file = file;
    this.problem = problem;
    this.hint = start && ontoManifold(problem.manifold, start.x, `${this.settings.place}: field "start.x"`);
    this.form = formOf(problem);
    this.reasons = plainReasons(problem, this.form);
    this.isTooLarge =
      ambientSize(problem.manifold) > LARGEST_SEARCHED.coordinates ||
      problem.constraintCount > LARGEST_SEARCHED.constraints;
  }

  /** The findings that are more than suspicions. */
  get violated(): AssumptionName[] {
    return [...this.findings].flatMap(([name, { witness }]) => (witness.isSuspicion ? [] : name));
  }

  /** Whether one of the runs ends at the violation. Undefined for one that is not at a single point. */
  isReached(name: AssumptionName, { witness, consequence: { failure } }: Finding): boolean | undefined {
    if (witness.path || name === 'well-defined-on-quotient' || !this.first) return undefined;
    if (failure?.compiled.setup.limit) return true;
    const site = this.first.ground.at(toVector(witness.point));
    const isOnWalls = (end: SearchPoint): boolean =>
      AT_LIMITS.includes(name) && witness.functions.every((j) => end.distance(j) < AT_POINT);
    return this.limits.some((end) => end.apart(site) < (isOnWalls(end) ? 2 * NEAR : AT_POINT));
  }

  readonly isOpen = (name: AssumptionName): boolean =>
    this.settings.names.includes(name) && !this.reasons[name] && !this.violated.includes(name);

  /** The first point found may be harmless, while the limit of a later run is not. */
  readonly isWanted = (name: AssumptionName): boolean => {
    const finding = this.findings.get(name);
    if (!finding || this.isOpen(name)) return this.isOpen(name);
    if (this.isReached(name, finding) === false && this.effort.starts < LEAST_STARTS) return true;
    const { failure, tried } = finding.consequence;
    return this.settings.consequences && AT_LIMITS.includes(name) && !failure && tried < MOST_ATTEMPTS;
  };

  private *seekStart(): Work<void> {
    if (this.isTooLarge) {
      const search = searchStart(this.problem, this.hint);
      let next = search.next();
      for (; !next.done; next = search.next()) yield;
      this.canStart = next.value instanceof Float64Array;
    } else {
      this.first = yield* firstSite(this.problem, this.hint);
      this.canStart = this.first !== undefined && isStrictlyFeasible(this.problem, this.first.x);
    }
  }

  *work(starts: number): Work<void> {
    const { seed, names } = this.settings;
    yield* this.seekStart();
    const { first } = this;
    for (
      let index = 0;
      first && index < starts && names.some(index < DEFAULT_STARTS ? this.isWanted : this.isOpen);
      index++
    ) {
      const start = index === 0 ? first : yield* barringOverflow(drawStart(first, seedOf('start', seed, index), index));
      const fresh = start ? yield* this.round(start, first, index) : [];
      for (const [name, finding] of this.settings.consequences ? fresh : []) {
        const { witness, start: found, consequence } = finding;
        if (witness.isSuspicion || consequence.failure) continue;
        yield* barringOverflow(seekFailure(this.file, name, witness, { first, found }, consequence));
        if (consequence.failure) this.findings.set(name, finding);
      }
    }
    this.isDone = true;
  }

  private *round(start: SearchPoint, first: SearchPoint, index: number): Work<Map<AssumptionName, Finding>> {
    const fresh = new Map<AssumptionName, Finding>();
    const { problem, findings, effort, isOpen, isWanted, form, limits } = this;
    let [ran, mayRun]: [Run | undefined, boolean] = [undefined, isStrictlyFeasible(problem, start.x)];
    function* run(): Work<Run | undefined> {
      if (!mayRun) return ran;
      mayRun = false;
      effort.runs++;
      const { end } = (ran = yield* runFrom(start, index));
      ran = { ...ran, isRepeat: limits.some((earlier) => earlier.apart(end) < SAME_LIMIT) };
      if (!ran.isRepeat && !ran.escapes) limits.push(end);
      return ran;
    }
    const worth = (name: AssumptionName, finding?: Finding): number =>
      !finding ? 0 : finding.witness.isSuspicion ? 1 : this.isReached(name, finding) ? 3 : 2;
    function offer(witnesses: Witnesses): boolean {
      let holds = false;
      for (const name of PROBLEM_ASSUMPTIONS.filter(isWanted)) {
        const witness = witnesses[name]?.();
        if (!witness) continue;
        const finding = { witness, start, consequence: findings.get(name)?.consequence ?? { tried: 0 } };
        for (const kept of [fresh, findings])
          if (worth(name, finding) > worth(name, kept.get(name))) kept.set(name, finding);
        holds ||= !witness.isSuspicion;
      }
      return holds;
    }
    // A start that is written by hand is often a corner.
    const { hint } = this;
    if (index === 0 && hint) offer({ licq: () => dependentGradients(problem, hint) });
    for (const [k, { finds, pursue }] of HUNTS.entries()) {
      const random = createRandom(seedOf('hunt', this.settings.seed, index, k));
      const round: Round = { index, start, first, form, random, run, isOpen, isWanted, offer };
      if (finds.some(isWanted)) yield* barringOverflow(pursue(round));
    }
    effort.starts++;
    return fresh;
  }
}
