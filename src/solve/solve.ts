// RIPTRM for a user's problem: it finds its own start, and always ends with a reason and a point.
import { OWN_RULES } from '../formats/declared.ts';
import { InputError } from '../formats/input-error.ts';
import { grouped, LIMITS } from '../formats/limits.ts';
import { readPoint } from '../formats/point.ts';
import { factorises } from '../large/steps.ts';
import { maxAbs, norm, subtract, toList, zeros, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { ambientSize } from '../registry/index.ts';
import { ontoManifold } from '../registry/nearest-point.ts';
import { iterateAt, kktResidual, pointAt } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Answer, SolveSettings, Stop } from './answer.ts';
import { Clock } from './clock.ts';
import { mergeEqualBounds } from './equalities/equal-bounds.ts';
import { Run } from './iterate.ts';
import { remembered } from './remembered.ts';
import type { Stated } from './rules.ts';
import { finishRun } from './run.ts';
import { genericPoint } from './start/origins.ts';
import { isStrictlyFeasible, type Candidate } from './start/phase-one.ts';
import { searchStart, type NoStart, type Search } from './start/search.ts';

/** A start that lies this near the level set of the equalities, relatively, was written to three digits or more. */
const ROUNDED = 1e-3;

/** A timer would wait for a millisecond or more, and only Node has setImmediate. */
const nextTask = (): Promise<void> =>
  new Promise((resume) => {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => resume(port1.close()));
    port1.start();
    port2.postMessage(null);
  });

const isWithinLimit = ({ equalities = [], manifold }: Problem): boolean =>
  equalities.length * ambientSize(manifold) <= LIMITS.jacobianEntries;

function refuseTooLarge(problem: Problem, { step }: Stated, place: string): void {
  if (step && factorises(step) && ambientSize(problem.manifold) > LIMITS.denseCoordinates) {
    const limit = `the ${step} step forms the Hessian, and is limited to ${grouped(LIMITS.denseCoordinates)} coordinates`;
    throw new InputError(place, `${limit}; use the step hybrid`);
  }
  if (!isWithinLimit(problem))
    throw new InputError(
      place,
      `coordinates times equalities is above the limit of ${grouped(LIMITS.jacobianEntries)}`,
    );
}

/** The written start, on the manifold. Its multipliers are those of the inequalities: the others follow from them. */
export function readStart(problem: Problem, { x, y }: NonNullable<SolveSettings['start']>, place: string) {
  const written = readPoint({ x, y }, problem, { place }, ['start']);
  const equalities = new Set(problem.equalities);
  const bad = written.y?.findIndex((value, i) => value <= 0 && !equalities.has(i)) ?? -1;
  if (bad >= 0)
    throw new InputError(place, `field "start.y[${bad}]": a starting multiplier must be positive, or y left out`);
  return {
    x: ontoManifold(problem.manifold, written.x, `${place}: field "start.x"`),
    y: written.y?.filter((_, i) => !equalities.has(i)),
  };
}

/** The answer of a search that found no start. */
function answerOutside(problem: Problem, x: Vector, { status, reason }: Stop): Answer {
  const iterate = iterateAt(pointAt(problem, createManifold(problem.manifold), x), zeros(problem.constraintCount));
  const { objective, constraints } = iterate.values;
  const excess = norm((problem.equalities ?? []).map((i) => Math.max(0, constraints[i])));
  return {
    status,
    reason,
    x,
    y: iterate.y,
    objective,
    residual: Math.hypot(kktResidual(iterate), excess),
    iterations: 0,
  };
}

/** `solve`, for a caller who runs it one slice of time after another. */
export function* solveInSlices(written: Problem, settings: SolveSettings): Generator<void, Answer, void> {
  const { start: given, timeLimit, polish, signal, observe, place = 'solve', ...rest } = settings;
  const stated: Stated = Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined));
  const clock = new Clock(timeLimit, signal);

  function* findStart(search: Search): Generator<void, Vector | Answer, void> {
    let best: Candidate | undefined;
    for (let next = search.next(); ; next = search.next()) {
      if (next.value instanceof Float64Array) return next.value;
      if (!next.done && !(best && best.margin >= next.value.margin)) best = next.value;
      if (!best) throw new RangeError('the search for a start visited no point');
      observe?.({ kind: 'search', margin: best.margin });
      const stop: NoStart | undefined = next.done ? next.value : yield* clock.check();
      if (stop) return answerOutside(written, stop.x ?? best.x, stop);
    }
  }

  refuseTooLarge(written, stated, place);
  const hint = given && readStart(written, given, place);
  const whole = clock.timed(remembered(written));
  const mayClose =
    whole.constraintCount > Math.max(1, whole.equalities?.length ?? 0) &&
    !isStrictlyFeasible(whole, hint?.x ?? genericPoint(whole.manifold, 0));
  const merged = [mayClose ? mergeEqualBounds(whole) : undefined].find((each) => each && isWithinLimit(each.problem));
  const problem = merged?.problem ?? whole;

  const x = yield* findStart(searchStart(problem, hint?.x, written));
  if ('status' in x) return x;
  const searched = !(hint && maxAbs(subtract(x, hint.x)) <= (problem.equalities ? ROUNDED * maxAbs(x) : 0));
  const run = new Run(problem, x, searched || merged ? undefined : hint?.y, stated);
  observe?.({
    kind: 'begin',
    start: { x: toList(x), y: toList(run.first.iterate.y) },
    searched,
    options: run.options,
    declared: { ownRules: OWN_RULES.filter((rule) => rule !== 'eigen'), constraints: run.first.iterate.y.length > 0 },
    withEqualBounds: merged !== undefined,
  });
  const answer = yield* finishRun(problem, run, { polish, observe, tolerance: stated.tolerance }, clock);
  return merged ? { ...answer, y: merged.statedMultipliers(answer.y) } : answer;
}

export async function solve(problem: Problem, settings: SolveSettings = {}): Promise<Answer> {
  for (const slices = solveInSlices(problem, settings); ; await nextTask()) {
    const next = slices.next();
    if (next.done) return next.value;
  }
}
