import { RunHistory } from '../../oracles/assumptions/history.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { DEFAULT_ACCURACY } from '../../oracles/tolerance.ts';
import { InputError } from '../../src/formats/input-error.ts';
import type { SolverOptions } from '../../src/formats/options.ts';
import type { RunResult, TraceRecord } from '../../src/formats/trace.ts';
import type { Problem } from '../../src/functions/problem.ts';
import { toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { Manifold } from '../../src/manifolds/manifold.ts';
import { once } from '../../src/once.ts';
import { readProblem } from '../../src/problems/compile.ts';
import { clipDuals } from '../../src/solver/barrier.ts';
import type { Iteration, Method } from '../../src/solver/inner-iteration.ts';
import { iterateAt, pointAt } from '../../src/solver/iterate.ts';
import { resolveOptions, riptrm, toTraceRecord } from '../../src/solver/riptrm.ts';
import { STEPS } from '../../src/steps/index.ts';
import { faultyDualRule, faultyStep, manifoldWith, RETRACTION_HOMES } from './parts.ts';
import { runOnSchedule } from './schedule.ts';
import type { Setup } from './setup.ts';

export interface Run {
  readonly history: RunHistory;
  readonly result: RunResult;
}

/** A setup made ready, with what the method does on it: the built-in one with the setup's parts, or a port. */
export interface Scene {
  readonly setup: Setup;
  readonly problem: Problem;
  readonly start: { readonly x: number[]; readonly y: number[] };
  readonly options: SolverOptions;
  readonly accuracy: number;
  retract(x: Numbers, v: Numbers): number[];
  /** Made on the first call only. */
  run(): Run;
}

type Stage = Omit<Scene, 'retract' | 'run'>;

export function runOf(stage: Stage, records: readonly TraceRecord[], result: RunResult): Run {
  const history = new RunHistory(stage);
  for (const record of records) history.push(record);
  history.finish(result);
  return { history, result };
}

function runBuiltIn(stage: Stage, manifold: Manifold): Run {
  const { setup, problem, start, options } = stage;
  const method: Method = {
    problem,
    options,
    step: setup.step ? faultyStep(setup.step, STEPS[options.step]).part : STEPS[options.step],
    dualRule: setup.dualRule ? faultyDualRule(setup.dualRule).part : clipDuals,
  };
  const records: TraceRecord[] = [];
  const observe = (iteration: Iteration): void => void records.push(toTraceRecord(iteration));
  if (!setup.schedule) {
    const { x, y, status } = riptrm(problem, start, options, { ...method, manifold, observe });
    return runOf(stage, records, { x: [...x], y: [...y], status });
  }
  const iterate = iterateAt(pointAt(problem, manifold, toVector(start.x)), toVector(start.y));
  const first = { iterate, mu: options.mu0, radius: options.radius0 };
  const { status, state } = runOnSchedule(method, first, setup.schedule, observe);
  return runOf(stage, records, { x: [...state.iterate.x], y: [...state.iterate.y], status });
}

/** Why a setup that fits the schema cannot be run, if it cannot. */
function objection({ retraction, steps, limit }: Setup, problem: Problem, start: Stage['start']): string | undefined {
  const { kind } = problem.manifold;
  const geometry = new Geometry(problem.manifold);
  if (!(geometry.defect(start.x) <= DEFAULT_ACCURACY && geometry.conditioning(start.x) < Infinity))
    return 'field "problem.start": the point is not on the manifold';
  if (!problem.evaluate(toVector(start.x)).constraints.every((g, i) => g > 0 && start.y[i] > 0))
    return 'field "problem.start": it needs g > 0 and y > 0';
  if (retraction && RETRACTION_HOMES[retraction.kind]?.every((home) => home !== kind))
    return `field "retraction": there is no "${retraction.kind}" retraction on ${kind}`;
  const misfit = Object.entries({ 'steps.direction': steps?.direction, limit }).find(
    ([, vector]) => vector && vector.length !== geometry.size,
  );
  return misfit && `field "${misfit[0]}": expected ${geometry.size} numbers`;
}

/** Errors name `place`. By default the built-in method is held to rounding alone. */
export function sceneOf(setup: Setup, place = 'the setup', accuracy = 0): Scene {
  const { problem, start: written } = readProblem(setup.problem, `${place}, in "problem"`);
  if (!written) throw new InputError(place, 'field "problem.start": missing');
  const start = { x: written.x, y: written.y ?? Array<number>(problem.constraintCount).fill(1) };
  const why = objection(setup, problem, start);
  if (why) throw new InputError(place, why);
  const manifold = manifoldWith(problem.manifold, setup.retraction);
  const stage = { setup, problem, start, options: resolveOptions(manifold, setup.options), accuracy };
  return {
    ...stage,
    retract: (x, v) => [...manifold.at(toVector(x)).retract(toVector(v))],
    run: once(() => runBuiltIn(stage, manifold)),
  };
}
