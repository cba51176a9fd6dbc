import { RunHistory, type RecordedRun } from '../../oracles/assumptions/history.ts';
import { LocalProblem } from '../../oracles/barrier/local-problem.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { DEFAULT_ACCURACY, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { plural } from '../../src/formats/spelling.ts';
import { toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { Manifold } from '../../src/manifolds/manifold.ts';
import { once } from '../../src/once.ts';
import { readProblem } from '../../src/problems/compile.ts';
import { clipDuals } from '../../src/riptrm/barrier.ts';
import type { Iteration } from '../../src/riptrm/inner-iteration.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { resolveOptions } from '../../src/riptrm/options.ts';
import { riptrm } from '../../src/large/riptrm.ts';
import { toTraceRecord } from '../../src/riptrm/outer-iteration.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { STEPS } from '../../src/large/steps.ts';
import { faultyDualRule, faultyStep, manifoldWith, RETRACTION_DOMAINS } from './faulty-parts.ts';
import { scheduleParts } from './outer-loop.ts';
import type { Setup } from './setup-schema.ts';

/** A setup made ready, with what the method does on it: the built-in one with the setup's parts, or a port. */
export interface CompiledSetup {
  readonly setup: Setup;
  readonly problem: Problem;
  readonly start: { readonly x: number[]; readonly y: number[] };
  readonly options: SolverOptions;
  readonly accuracy: Accuracy;
  retract(x: Numbers, v: Numbers): number[];
  /** Made on the first call only. */
  run(): RecordedRun;
}

function runBuiltIn(compiled: CompiledSetup, manifold: Manifold): RecordedRun {
  const { setup, problem, start, options } = compiled;
  const step = setup.step ? faultyStep(setup.step, STEPS[options.step]).part : STEPS[options.step];
  const dualRule = setup.dualRule ? faultyDualRule(setup.dualRule).part : clipDuals;
  const records: TraceRecord[] = [];
  const observe = (iteration: Iteration): void => void records.push(toTraceRecord(iteration));
  const schedule = setup.schedule && scheduleParts(setup.schedule);
  const { x, y, status } = riptrm(problem, start, options, { ...schedule, step, dualRule, manifold, observe });
  return RunHistory.of(compiled, records, { x: [...x], y: [...y], status });
}

/** Why a setup that fits the schema cannot be run, if it cannot. */
function objection(
  { retraction, steps, limit, port, options }: Setup,
  problem: Problem,
  start: CompiledSetup['start'],
): string | undefined {
  const { kind } = problem.manifold;
  const geometry = new Geometry(problem.manifold);
  if (!(geometry.defect(start.x) <= DEFAULT_ACCURACY && geometry.conditioning(start.x) < Infinity))
    return 'field "problem.start": the point is not on the manifold';
  if (!problem.evaluate(toVector(start.x)).constraints.every((g, i) => g > 0 && start.y[i] > 0))
    return 'field "problem.start": it needs g > 0 and y > 0';
  if (retraction && RETRACTION_DOMAINS[retraction.kind]?.every((home) => home !== kind))
    return `field "retraction": there is no "${retraction.kind}" retraction on ${kind}`;
  if (options.step === OTHER_STEP && !port?.run) return 'field "options.step": only a port has the step "other"';
  const states = port?.run ? [...port.run.trace, port.run] : [];
  const vectors = {
    'steps.direction': [steps?.direction],
    limit: [limit],
    'port.moves': port?.moves?.flatMap(({ x, d, trial }) => [x, d, trial]),
    'port.run': [port?.run?.x, ...(port?.run?.trace.flatMap(({ x, d, trial }) => [x, d, trial]) ?? [])],
  };
  const misfit = Object.entries(vectors).find(([, list]) => list?.some((v) => v && v.length !== geometry.size));
  if (misfit) return `field "${misfit[0]}": expected ${geometry.size} numbers`;
  if (states.some(({ y }) => y.length !== start.y.length))
    return `field "port.run": expected ${plural(start.y.length, 'multiplier')}`;
  const isOff = ({ x }: { x: number[] }) => !LocalProblem.at(problem, x, DEFAULT_ACCURACY, 'reported');
  return port?.moves?.some(isOff) ? 'field "port.moves": a step starts off the manifold' : undefined;
}

/** Errors name `place`. By default the built-in method is held to rounding alone, and a port to what it declared. */
export function compileSetup(setup: Setup, place = 'the setup', error = 0): CompiledSetup {
  const { problem, start: written } = readProblem(setup.problem, `${place}, in "problem"`);
  refuseEqualities(problem, place, "the paper's assumptions speak of inequalities alone");
  if (!written) throw new InputError(place, 'field "problem.start": missing');
  const start = { x: written.x, y: written.y ?? Array<number>(problem.constraintCount).fill(1) };
  const why = objection(setup, problem, start);
  if (why) throw new InputError(place, why);
  const manifold = manifoldWith(problem.manifold, setup.retraction);
  const options = resolveOptions(manifold, setup.options);
  const retract: CompiledSetup['retract'] = (x, v) => [...manifold.at(toVector(x)).retract(toVector(v))];
  const { port } = setup;
  const allowed = error || (port?.accuracy ?? 0);
  const accuracy = port?.precision ? { single: allowed } : allowed;
  const run = once((): RecordedRun => {
    if (!port?.run) return runBuiltIn(compiled, manifold);
    const { trace, ...result } = port.run;
    return RunHistory.of(compiled, trace, result);
  });
  const compiled = { setup, problem, start, options, accuracy, retract, run };
  return compiled;
}
