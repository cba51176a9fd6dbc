// Searches a problem for each assumption that concerns one, from start after start.
import { dependentGradients } from '../../../oracles/assumptions/problem/degeneracy.ts';
import type { Witness, Witnesses } from '../../../oracles/assumptions/problem/witness.ts';
import { ASSUMPTION_NAMES, type AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { createRandom } from '../../../src/experiments/random.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import type { Vector } from '../../../src/linalg/vector.ts';
import type { NamedProblem } from '../../../src/problems/assemble.ts';
import type { ProblemFile } from '../../../src/problems/compile.ts';
import { isStrictlyFeasible } from '../../../src/problems/feasible-start.ts';
import { ambientSize } from '../../../src/registry/index.ts';
import { ontoManifold } from '../../../src/registry/nearest-point.ts';
import { seedOf } from '../../cases/sampling.ts';
import { seekFailure, type Consequence } from './consequence.ts';
import type { Work } from './descend.ts';
import { formOf, type Form } from './formulas.ts';
import { HUNTS } from './hunts.ts';
import type { Round } from './round.ts';
import { degenerateLimit } from './walls.ts';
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
  isDone = false;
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

  readonly isOpen = (name: AssumptionName): boolean =>
    this.settings.names.includes(name) && !this.reasons[name] && !this.findings.has(name);

  /** The first point found may be harmless, while the limit of a later run is not. */
  readonly isWanted = (name: AssumptionName): boolean => {
    const { failure, tried = Infinity } = this.findings.get(name)?.consequence ?? {};
    return (
      this.isOpen(name) || (this.settings.consequences && AT_LIMITS.includes(name) && !failure && tried < MOST_ATTEMPTS)
    );
  };

  *work(starts: number): Work<void> {
    const { seed, names } = this.settings;
    if (!this.isTooLarge && names.some(this.isOpen)) this.first = yield* firstSite(this.problem, this.hint);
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
      if (!ran.isRepeat) limits.push(end);
      return ran;
    }
    function offer(witnesses: Witnesses): boolean {
      const before = fresh.size;
      for (const name of PROBLEM_ASSUMPTIONS.filter((name) => isWanted(name) && !fresh.has(name))) {
        const witness = witnesses[name]?.();
        if (!witness) continue;
        const finding = { witness, start, consequence: findings.get(name)?.consequence ?? { tried: 0 } };
        fresh.set(name, finding);
        if (!findings.has(name)) findings.set(name, finding);
      }
      return fresh.size > before;
    }
    // A start that is written by hand is often a corner.
    const { hint } = this;
    if (index === 0 && hint) offer({ licq: () => dependentGradients(problem, hint) });
    for (const [k, { finds, pursue }] of HUNTS.entries()) {
      const random = createRandom(seedOf('hunt', this.settings.seed, index, k));
      const round: Round = {
        index,
        start,
        first,
        form,
        random,
        run,
        isOpen: pursue === degenerateLimit ? isWanted : isOpen,
        offer,
      };
      if (finds.some(round.isOpen)) yield* barringOverflow(pursue(round));
    }
    effort.starts++;
    return fresh;
  }
}
