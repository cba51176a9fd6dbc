// The problems of a comparison: the user's files, or generated ones.
import fc from 'fast-check';
import { sourcesOf } from '../../properties/kit/arbitraries.ts';
import type { Law } from '../../properties/law.ts';
import { findLaw } from '../../properties/laws.ts';
import { contextOf, type Context } from '../../properties/subject/context.ts';
import type { Requests } from '../../properties/subject/subject.ts';
import type { Options } from '../../src/experiments/solvers.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { DEFAULT_OPTIONS } from '../../src/riptrm/options.ts';
import { readStart } from '../../src/solve/solve.ts';
import { genericPoint } from '../../src/solve/start/origins.ts';
import { searchStart } from '../../src/solve/start/search.ts';
import { readProblemFile } from '../input/problem-file.ts';
import type { Case } from './runs.ts';

/** The default 5,000 iterates of this many numbers take 200 MB. */
const LARGEST_KEPT = 5000;

/** All solvers begin at the file's start or, without one, where `solve` would. */
export function readCase(name: string, given: Partial<Options>): Case {
  const { problem, start: written, options } = readProblemFile(name);
  let start = written && { ...written, x: readStart(problem, written, name).x };
  for (const search = searchStart(problem, undefined); !start;) {
    const { done, value } = search.next();
    if (done) start = { x: value instanceof Float64Array ? value : genericPoint(problem.manifold, 0) };
  }
  const keeps = start.x.length + problem.constraintCount <= LARGEST_KEPT ? () => true : undefined;
  const { tolerance, maxIterations } = DEFAULT_OPTIONS;
  return { name, problem, start, options: { tolerance, maxIterations, ...options, ...given }, keeps };
}

/** The contents of problem files with a planted minimum, which every one of the ports takes. */
export function generateProblems(ports: readonly Context[], count: number, seed: number): object[] {
  const kinds = MANIFOLD_KINDS.filter((kind) => ports.every((port) => port.kinds.includes(kind)));
  const [constraints, instances] = [
    ports.every((port) => port.constraints),
    ports.find((port) => port.instances)?.instances,
  ];
  const shared = contextOf({ protocol: 1, name: '', manifolds: kinds, steps: ['tcg'], constraints, instances });
  const sources = sourcesOf(findLaw('convergence/kkt') as Law, shared);
  if (sources.length === 0) throw new InputError('compare', 'the ports share no manifold, so give problem files');
  const cases = fc.sample(fc.oneof(...sources), { seed, numRuns: count }) as Requests['solve'][];
  return cases.map(({ problem, x }) => ({ ...problem, start: { x } }));
}
