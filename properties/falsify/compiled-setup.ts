import type { Case } from '../../oracles/assumptions/runs/case.ts';
import { RunHistory, type FinishedRun } from '../../oracles/assumptions/runs/history.ts';
import { LocalProblem } from '../../oracles/local/local-problem.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { DEFAULT_ACCURACY } from '../../oracles/measure/tolerance.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { plural } from '../../src/formats/spelling.ts';
import { riptrm } from '../../src/large/riptrm.ts';
import { toVector } from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { once } from '../../src/once.ts';
import { readProblem } from '../../src/problems/compile.ts';
import type { Iteration } from '../../src/riptrm/inner-iteration.ts';
import { resolveOptions } from '../../src/riptrm/options.ts';
import { toTraceRecord } from '../../src/riptrm/outer-iteration.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { faultyParts, RETRACTION_DOMAINS } from './faulty-parts.ts';
import type { Setup } from './setup.ts';

/** A setup made ready. Its run is the port's if one is recorded, and otherwise the built-in method's with its parts. */
export type CompiledSetup = Omit<Case, 'setup'> & { readonly setup: Setup };

/** Why a setup that fits the schema cannot be run, if it cannot. */
function objection({ setup: { retraction, steps, limit, port }, problem, start }: CompiledSetup): string | undefined {
  const { kind } = problem.manifold;
  const geometry = new Geometry(problem.manifold);
  if (!(geometry.defect(start.x) <= DEFAULT_ACCURACY && geometry.conditioning(start.x) < Infinity))
    return 'field "problem.start": the point is not on the manifold';
  if (!problem.evaluate(toVector(start.x)).constraints.every((g, i) => g > 0 && start.y[i] > 0))
    return 'field "problem.start": it needs g > 0 and y > 0';
  if (retraction && RETRACTION_DOMAINS[retraction.kind]?.every((home) => home !== kind))
    return `field "retraction": there is no "${retraction.kind}" retraction on ${kind}`;
  const vectors = {
    'steps.direction': [steps?.direction],
    limit: [limit],
    'port.moves': port?.moves?.flatMap(({ x, d, trial }) => [x, d, trial]),
    'port.run': [port?.run?.x, ...(port?.run?.trace.flatMap(({ x, d, trial }) => [x, d, trial]) ?? [])],
  };
  const misfit = Object.entries(vectors).find(([, list]) => list?.some((v) => v && v.length !== geometry.size));
  if (misfit) return `field "${misfit[0]}": expected ${geometry.size} numbers`;
  if (port?.run && [...port.run.trace, port.run].some(({ y }) => y.length !== start.y.length))
    return `field "port.run": expected ${plural(start.y.length, 'multiplier')}`;
  const isOff = ({ x }: { x: number[] }): boolean => !LocalProblem.at(problem, x, DEFAULT_ACCURACY, 'reported');
  return port?.moves?.some(isOff) ? 'field "port.moves": a step starts off the manifold' : undefined;
}

/** Errors name `place`. By default the built-in method is held to rounding alone, and a port to what it declared. */
export function compileSetup(setup: Setup, place = 'the setup', error = 0): CompiledSetup {
  const { problem, start: written } = readProblem(setup.problem, `${place}, in "problem"`);
  refuseEqualities(problem, place, "the paper's assumptions speak of inequalities alone");
  if (!written) throw new InputError(place, 'field "problem.start": missing');
  const { port } = setup;
  const start = { x: written.x, y: written.y ?? Array<number>(problem.constraintCount).fill(1) };
  const options = resolveOptions(createManifold(problem.manifold), setup.options);
  const { parts } = faultyParts(setup, problem.manifold, options);
  const allowed = error || (port?.accuracy ?? 0);
  const setting = { problem, options, accuracy: port?.precision ? { single: allowed } : allowed };

  function run(): FinishedRun {
    if (port?.run) return RunHistory.of(setting, port.run.trace, port.run);
    if (options.step === OTHER_STEP)
      throw new InputError(place, 'field "options.step": only a port has the step "other"');
    const records: TraceRecord[] = [];
    const observe = (iteration: Iteration): void => void records.push(toTraceRecord(iteration));
    const { x, y, status } = riptrm(problem, start, options, { ...parts, observe });
    return RunHistory.of(setting, records, { x: [...x], y: [...y], status });
  }
  const retract: Case['retract'] = (x, v) => parts.manifold.at(toVector(x)).retract(toVector(v));
  const compiled = { ...setting, setup, start, retract, run: once(run) };
  const why = objection(compiled);
  if (why) throw new InputError(place, why);
  return compiled;
}
