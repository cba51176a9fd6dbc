// Searches a problem for each assumption that concerns one, from start after start.
import type { Witness } from '../../../oracles/assumptions/evidence.ts';
import { ASSUMPTION_NAMES, ASSUMPTIONS, type AssumptionName } from '../../../oracles/assumptions/index.ts';
import { dependentGradients } from '../../../oracles/assumptions/licq.ts';
import { createRandom } from '../../../src/experiments/random.ts';
import { grouped } from '../../../src/formats/limits.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import { toVector, type Vector } from '../../../src/linalg/vector.ts';
import type { ProblemFile } from '../../../src/problems/compile.ts';
import { ambientSize } from '../../../src/registry/index.ts';
import { ontoManifold } from '../../../src/registry/nearest-point.ts';
import { isStrictlyFeasible } from '../../../src/solve/start/phase-one.ts';
import { seedOf } from '../../cases/sampling.ts';
import type { Example } from '../example.ts';
import type { Result } from '../result.ts';
import { seekFailure } from './consequence.ts';
import { formOf, type Form } from './formulas.ts';
import type { Work } from './local-search.ts';
import { plainReasons } from './reasons.ts';
import { NEAR, runFrom, type Round } from './round.ts';
import type { SearchPoint } from './search-point.ts';
import { SEARCHES } from './searches.ts';
import { drawStart, firstPoint, scaledAt } from './starts.ts';

export const PROBLEM_ASSUMPTIONS = ASSUMPTION_NAMES.filter((name) =>
  SEARCHES.some(({ finds }) => finds.includes(name)),
);

/** By default the search ends after so many starts, or so much processor time. They trade coverage for the wait. */
export const DEFAULT_EFFORT = { starts: 24, seconds: 10 };
/** After a witness: the starts before it is said to lie where no run ends, and the tries at its conclusion. They cost time. */
const AFTER_WITNESS = { starts: 4, attempts: 12 };
/** Every step of the search factorises a dense matrix with a row for each constraint, so this bounds its time. */
const LARGEST = { coordinates: 400, constraints: 1000 };
/** Two runs share a limit if they end this near. At a degenerate one they come only within √μ or so. */
const SAME = 1e-3;

/** An overflow ends one attempt, and not the search. */
function* barringOverflow<Found>(work: Work<Found>): Work<Found | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

/** What is known so far. It can be read whenever the work yields, and depends on the seed alone. */
export class ProblemSearch {
  readonly file: ProblemFile;
  readonly reasons: Partial<Record<AssumptionName, string>>;
  readonly findings = new Map<AssumptionName, { witness: Witness; tried: number; example?: Example }>();
  /** The starts that are done with, and the runs of the method from them. */
  readonly effort = { starts: 0, runs: 0 };
  /** The first feasible point. */
  first: SearchPoint | undefined;
  start = { found: null as boolean | null, reason: 'The search ended before it knew whether the method can start.' };
  private readonly form: Form;
  /** The distinct ends of the runs that did not diverge. */
  private readonly limits: SearchPoint[] = [];
  private readonly hint: Vector | undefined;
  private readonly settings;
  private unsearched = 'The search ended before it was done with its first start.';

  /** `consequences` says whether to look for a start from which each conclusion fails. An error names `place`. */
  constructor(
    file: ProblemFile,
    { seed = 1, names = PROBLEM_ASSUMPTIONS, consequences = true, place = 'problem' } = {},
  ) {
    this.settings = { seed, names, consequences };
    this.file = file;
    this.hint = file.start && ontoManifold(file.problem.manifold, file.start.x, `${place}: field "start.x"`);
    this.form = formOf(file.problem);
    this.reasons = plainReasons(file.problem, this.form);
  }

  *work(starts: number): Work<void> {
    const { seed, names } = this.settings;
    const first = (this.first = yield* this.seekStart());
    for (let index = 0; first && index < starts; index++) {
      if (!names.some(index < DEFAULT_EFFORT.starts ? this.isWanted : this.isOpen)) return;
      const random = createRandom(seedOf('start', seed, index));
      const start = index === 0 ? first : yield* barringOverflow(drawStart(first, random, index));
      if (start) yield* this.round(start, first, index);
    }
  }

  /** What the lack of a witness leaves open. Growth and roughness need a run that escapes, or a singular operation. */
  private limitsOf(assumption: AssumptionName): string {
    const { alongRay, beside } = ASSUMPTIONS[assumption];
    const isSmooth = (alongRay ?? beside) && !this.form.singular();
    const growth = alongRay ? ' Unbounded growth is sought only along lines, in a quadratic problem.' : '';
    return growth + (isSmooth ? ' No formula is singular, so it holds on every run within a compact set.' : '');
  }

  /** How far the search went, for the assumptions of which it found no violation. */
  extent(): string {
    const [starts, runs] = [plural(this.effort.starts, 'start'), plural(this.effort.runs, 'run')];
    return this.effort.starts > 0 ? `The search tried ${starts}, with ${runs} of the method.` : this.unsearched;
  }

  resultOf(assumption: AssumptionName): Result {
    const [proof, finding] = [this.reasons[assumption], this.findings.get(assumption)];
    const runs = plural(this.effort.runs, 'run');
    if (proof) return { assumption, violated: false, isProved: true, reason: proof };
    const limits = this.effort.starts > 0 ? this.limitsOf(assumption) : '';
    if (!finding) return { assumption, violated: null, reason: this.extent() + limits };
    const { witness, tried, example } = finding;
    const attempts =
      tried > 0 ? `It was not seen to fail in ${plural(tried, 'attempt')}.` : 'No run was made to test it.';
    const reached = example?.compiled.setup.limit && !witness.path ? true : this.isReached(assumption, witness);
    const elsewhere =
      this.effort.runs > 0
        ? `Away from the solutions that were found: none of ${runs} ends at this point.`
        : 'No run was made, so it is not known whether one would end at this point.';
    const place = reached ? 'At a solution: a run of the method ends at this point.' : elsewhere;
    const reason = reached === undefined ? undefined : place;
    return { assumption, violated: true, witness, example, attempts, reached, reason };
  }

  /** Whether one of the runs ends at the violation. Undefined for one that is not at a single point. */
  private isReached(name: AssumptionName, { point, path, active }: Witness): boolean | undefined {
    if (!point || path || name === 'well-defined-on-quotient') return undefined;
    // In a cusp a run comes near the boundaries long before it comes near the point.
    const within = (end: SearchPoint) => (active?.every((j) => end.distance(j) < SAME) ? 2 * NEAR : SAME);
    return this.limits.some((end) => end.apart(end.at(toVector(point))) < within(end));
  }

  private readonly isOpen = (name: AssumptionName): boolean =>
    this.settings.names.includes(name) && !this.reasons[name] && !this.findings.has(name);

  /** The first point found may be harmless, while the limit of a later run is not. */
  private readonly isWanted = (name: AssumptionName): boolean => {
    const { witness, example, tried = 0 } = this.findings.get(name) ?? {};
    if (!witness) return this.isOpen(name);
    if (this.isReached(name, witness) === false && this.effort.starts < AFTER_WITNESS.starts) return true;
    return this.settings.consequences && witness.active !== undefined && !example && tried < AFTER_WITNESS.attempts;
  };

  private *seekStart(): Work<SearchPoint | undefined> {
    const { problem } = this.file;
    const isSmall =
      ambientSize(problem.manifold) <= LARGEST.coordinates && problem.constraintCount <= LARGEST.constraints;
    const x = yield* firstPoint(problem, this.hint, isSmall);
    const [first, found] = [x && isSmall ? scaledAt(problem, x) : undefined, !!x && isStrictlyFeasible(problem, x)];
    const rest = first
      ? 'A feasible point was found, so there may be no interior.'
      : 'If there is one, give it as "start".';
    const outcome = found
      ? 'A strictly feasible point was found, so the method can start.'
      : `No strictly feasible point was found, so the method cannot start. ${rest}`;
    this.start = { found, reason: outcome };
    const limits = `the search is limited to ${LARGEST.coordinates} coordinates and ${grouped(LARGEST.constraints)} constraints`;
    if (!first) this.unsearched = `Not searched: ${isSmall ? 'no feasible point was found' : limits}.`;
    return first;
  }

  private *round(start: SearchPoint, first: SearchPoint, index: number): Work<void> {
    const { file, form, findings, limits, hint, isOpen, isWanted } = this;
    const run = isStrictlyFeasible(file.problem, start.x) ? yield* barringOverflow(runFrom(start, index)) : undefined;
    const limit = run && !run.diverges && !limits.some((end) => end.apart(run.end) < SAME) ? run : undefined;
    if (run) this.effort.runs++;
    if (limit) limits.push(limit.end);
    const fresh = new Map<AssumptionName, Witness>();
    const offer: Round['offer'] = (witnessOf) => {
      const shown = PROBLEM_ASSUMPTIONS.filter(isWanted).filter((name) => {
        const [witness, known] = [witnessOf(name), findings.get(name)];
        if (!witness) return false;
        // A point at which a run ends is preferred to one that none visits.
        const isBetter = (than?: Witness) => !than || (this.isReached(name, witness) && !this.isReached(name, than));
        if (isBetter(known?.witness)) findings.set(name, { tried: 0, ...known, witness });
        if (isBetter(fresh.get(name))) fresh.set(name, witness);
        return true;
      });
      return shown.length > 0;
    };
    // A start that is written by hand is often a corner.
    if (index === 0 && hint) offer((name) => name === 'licq' && dependentGradients(file.problem, hint));
    for (const [k, { finds, search }] of SEARCHES.entries()) {
      const random = createRandom(seedOf('search', this.settings.seed, index, k));
      const round = { index, start, first, form, random, run, limit, isOpen, isWanted, offer };
      if (finds.some(isWanted)) yield* barringOverflow(search(round));
    }
    this.effort.starts++;
    for (const [name, witness] of this.settings.consequences ? fresh : []) {
      const known = findings.get(name);
      if (!known || known.example) continue;
      const sought = yield* barringOverflow(seekFailure(file, name, witness, [first, start]));
      if (sought?.example) findings.set(name, { witness, ...sought });
      else known.tried += sought?.tried ?? 0;
    }
  }
}
