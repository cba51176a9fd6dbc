// The same instances and starts for the built-in solver, the NumPy example and SciPy.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { readNonnegativePca, readStableSystem } from '../../cli/experiment/data-folder.ts';
import { python } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { firstIterate } from '../../src/experiments/rivals/method.ts';
import type { Instance } from '../../src/experiments/instance.ts';
import { generateNonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { generateStableSystem } from '../../src/experiments/stable-system-recipe.ts';
import { SAMPLING_INTERVAL, stableSystem } from '../../src/experiments/stable-system.ts';
import { toVector, unitVector } from '../../src/linalg/vector.ts';
import { median } from '../../src/experiments/median.ts';
import { kktResidual } from '../../src/riptrm/iterate.ts';
import { experiment } from './command.ts';
import { markdownTable, rounded } from './markdown.ts';

const TOLERANCE = 1e-8;
const STARTS = 5;
const FRESH_PROCESSES = 5;
const PEERS = { numpy_riptrm: 'NumPy RIPTRM (tCG)', scipy: 'SciPy `trust-constr`' };

interface Timed {
  readonly seconds: number;
  readonly residual: number;
}

/** The peers' answers are judged by the same residual as our own. */
function runPeer(name: string, solver: string, { problem, starts }: Instance, data: object): Timed[] {
  const request = {
    experiment: name,
    solver,
    tolerance: TOLERANCE,
    data,
    starts: starts.slice(0, STARTS).map(({ x }) => x),
  };
  const input = JSON.stringify(request, (_, value: unknown) => (value instanceof Float64Array ? [...value] : value));
  const output = execFileSync(python(), ['-B', packagePath('scripts', 'bench', 'peers.py')], {
    input,
    encoding: 'utf8',
  });
  const runs = JSON.parse(output) as { x: number[]; y: number[]; seconds: number }[];
  return runs.map((run) => ({ seconds: run.seconds, residual: kktResidual(firstIterate(problem, run)) }));
}

function rowsFor(name: string, folder: string | undefined, instance: Instance, data: object): string[][] {
  const ours = (solver: string, starts: number, tolerance: number): Timed[] =>
    experiment(
      name,
      folder,
      '--solver',
      solver,
      '--starts',
      `${starts}`,
      '--tolerance',
      `${tolerance}`,
      '--seconds',
      '60',
    ).result.runs;
  const count = Math.min(STARTS, instance.starts.length);
  const cold = Array.from({ length: FRESH_PROCESSES }, () => ours('riptrm-tcg', 1, TOLERANCE)[0]);
  const span = count > 1 ? `a to ${instance.starts[count - 1].name}` : 'a';
  const measured: [string, string, Timed[]][] = [
    ['`riptrm-tcg`, first run of a process', 'a', cold],
    ...(count > 1 ? [['`riptrm-tcg`', span, ours('riptrm-tcg', count, TOLERANCE)] as [string, string, Timed[]]] : []),
    ['`riptrm-polished`', span, ours('riptrm-polished', count, 1e-14)],
    ...Object.entries(PEERS).map(([solver, label]): [string, string, Timed[]] => [
      label,
      span,
      runPeer(name, solver, instance, data),
    ]),
  ];
  return measured.map(([label, starts, runs]) => [
    name,
    label,
    starts,
    rounded(median(runs.map(({ seconds }) => seconds))),
    median(runs.map(({ residual }) => residual)).toExponential(1),
  ]);
}

function stableSystemRows(folder: string | undefined): string[][] {
  const { data, starts } = folder
    ? readStableSystem(join(folder, 'stable-system'), 'squared')
    : generateStableSystem(1, STARTS);
  return rowsFor(
    'stable-system',
    folder,
    { problem: stableSystem(data), starts },
    { ...data, interval: SAMPLING_INTERVAL },
  );
}

function pcaRows(folder: string | undefined): string[][] {
  const instance = folder ? readNonnegativePca(join(folder, 'nonnegative-pca')) : generateNonnegativePca(1, 50, 1);
  const x = toVector(instance.starts[0].x);
  const apply = instance.problem.evaluate(x).lagrangianHessian(x);
  const hessian = Array.from(x, (_, k) => apply(unitVector(x.length, k)));
  return rowsFor('nonnegative-pca', folder, instance, { n: x.length, hessian });
}

export const benchSpeed = (folder: string | undefined): string =>
  markdownTable(
    ['problem', 'solver', 'starts', 'median seconds', 'median residual'],
    [...stableSystemRows(folder), ...pcaRows(folder)],
  );
