// The problems of a comparison: the user's files, or generated ones.
import fc from 'fast-check';
import { sourcesOf } from '../../properties/kit/arbitraries.ts';
import type { Law } from '../../properties/law.ts';
import { findLaw } from '../../properties/laws.ts';
import type { Planted } from '../../properties/solver/planted.ts';
import { contextOf, type Context } from '../../properties/subject/context.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { DEFAULT_OPTIONS } from '../../src/riptrm/options.ts';
import { readStart } from '../../src/solve/solve.ts';
import { genericPoint } from '../../src/solve/start/origins.ts';
import { searchStart } from '../../src/solve/start/search.ts';
import { readProblemFile } from '../input/problem-file.ts';
import { problemFileOf } from '../input/saved-problem.ts';
import type { Case } from './runs.ts';

/** The default 5,000 iterates of this many numbers take 200 MB. */
const LARGEST_KEPT = 5000;

/** All solvers begin at the file's start or, without one, where `solve` would. */
export function readCase(name: string, asked?: number): Case {
  const { problem, start: written, options } = readProblemFile(name);
  let start = written && { ...written, x: readStart(problem, written, name).x };
  for (const search = searchStart(problem, undefined); !start;) {
    const { done, value } = search.next();
    if (done) start = { x: value instanceof Float64Array ? value : genericPoint(problem.manifold, 0) };
  }
  const keeps = start.x.length + problem.constraintCount <= LARGEST_KEPT ? () => true : undefined;
  const { tolerance, maxIterations } = { ...DEFAULT_OPTIONS, ...options };
  return { name, problem, start, options: { ...options, tolerance: asked ?? tolerance, maxIterations }, keeps };
}

/** The contents of problem files with a planted solution, of kinds that every solver takes. */
export function generateProblems(ports: readonly Context[], withEqualities: boolean, numRuns: number, seed: number) {
  const manifolds = MANIFOLD_KINDS.filter((kind) => ports.every((port) => port.kinds.includes(kind)));
  const wanted = ['bounds', 'anyStart', ...(withEqualities ? ['equalities'] : [])];
  const accepts = wanted.filter((what) => ports.every((port) => port.accepts?.includes(what)));
  const constraints = ports.every((port) => port.constraints);
  const instances = ports.find((port) => port.instances)?.instances;
  const shared = contextOf({ protocol: 1, name: '', manifolds, steps: [], accepts, constraints, instances });
  const sources = sourcesOf(findLaw('solver/converged') as Law, shared) as fc.WeightedArbitrary<Planted>[];
  if (sources.length === 0) throw new InputError('compare', 'the ports share no manifold, so give problem files');
  const solvable = fc.oneof(...sources).filter(({ truth }) => truth === 'solvable');
  return fc.sample(solvable, { seed, numRuns }).map(problemFileOf);
}
