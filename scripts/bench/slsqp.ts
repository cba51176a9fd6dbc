// SciPy's SLSQP, with the values and exact derivatives that the built-in solver gets.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { python } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import { add, unitVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';

/** How any solver's run ended. */
export interface Outcome {
  readonly x: number[];
  readonly y?: number[];
  readonly success: boolean;
  readonly message: string;
  readonly iterations: number;
  /** The points at which the objective was evaluated. */
  readonly evaluations: number;
  /** Of CPU. */
  readonly seconds: number;
}

export function cpuSince(began: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1e6;
}

const jacobianOf = (values: Evaluation): Vector[] =>
  Array.from(values.constraints, (_, i) => values.jacobianTranspose(unitVector(values.constraints.length, i)));

/** SLSQP keeps within bounds that it is told are bounds, as a user of it would have it do. */
function sortConstraints(problem: Problem, start: Vector) {
  const [here, there] = [0, 1].map((seed) =>
    jacobianOf(problem.evaluate(add(start, arbitraryVector(start.length, seed)))),
  );
  const atZero = problem.evaluate(zeros(start.length)).constraints;
  const bounds = Array.from(start, () => [-Infinity, Infinity]);
  const equalities = problem.equalities ?? [];
  const inequalities = [...here.keys()].filter((i) => {
    if (equalities.includes(i)) return false;
    const k = here[i].findIndex((slope) => slope !== 0);
    const isBound = k >= 0 && here[i].every((slope, j) => slope === there[i][j] && Math.abs(slope) === Number(j === k));
    if (isBound && here[i][k] > 0) bounds[k][0] = Math.max(bounds[k][0], -atZero[i]);
    else if (isBound) bounds[k][1] = Math.min(bounds[k][1], atZero[i]);
    return !isBound;
  });
  return { bounds, equalities, inequalities };
}

export function openSlsqp() {
  const child = spawn(python(), ['-B', packagePath('scripts', 'bench', 'slsqp.py')], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const tell = (message: object): boolean => child.stdin.write(`${JSON.stringify(message)}\n`);

  /** The problem's manifold is ignored. The time is SciPy's and that of the evaluations, without the talk between them. */
  async function solve(problem: Problem, start: Vector): Promise<Outcome> {
    tell({ start: [...start], ...sortConstraints(problem, start) });
    let [evaluating, evaluations] = [0, 0];
    for (;;) {
      const line = await lines.next();
      if (line.done) throw new Error('SLSQP ended without a result');
      const message = JSON.parse(line.value) as Outcome & { derivatives?: boolean };
      const x = message.x.map((entry) => entry ?? NaN);
      if (message.derivatives === undefined)
        return { ...message, x, evaluations, seconds: message.seconds + evaluating };
      evaluations += Number(!message.derivatives);
      const began = process.cpuUsage();
      const values = problem.evaluate(Float64Array.from(x));
      const [gradient, jacobian] = message.derivatives ? [values.objectiveGradient(), jacobianOf(values)] : [];
      evaluating += cpuSince(began);
      tell(
        gradient && jacobian
          ? { gradient: [...gradient], jacobian: jacobian.map((row) => [...row]) }
          : { objective: values.objective, constraints: [...values.constraints] },
      );
    }
  }
  return { solve, close: (): void => void child.stdin.end() };
}

export type Slsqp = ReturnType<typeof openSlsqp>;
