// The instance and the starts that the flags ask for.
import { startName, type Instance } from '../../src/experiments/instance.ts';
import type { ExperimentName } from '../../src/experiments/names.ts';
import { generateNonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { rosenbrock } from '../../src/experiments/rosenbrock.ts';
import { generateStableSystem } from '../../src/experiments/stable-system-recipe.ts';
import { stableSystem, type LossName } from '../../src/experiments/stable-system.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { readNonnegativePca, readStableSystem } from './data-folder.ts';

export interface InstanceFlags {
  readonly data?: string;
  readonly starts?: number;
  readonly start?: string[];
  readonly seed?: number;
  readonly objective?: LossName;
  readonly manifold?: 'grassmann' | 'stiefel';
  readonly size?: number;
}

interface Setup extends Instance {
  /** Where the instance came from, for people. */
  readonly origin: string;
  /** Absent for the form whose results the paper gives. */
  readonly variant?: string;
}

const OWNERS = { objective: 'stable-system', manifold: 'rosenbrock', size: 'nonnegative-pca' } as const;
const [PAPER_STARTS, PAPER_PCA_SIZE] = [20, 50];
const LETTERS = Array.from({ length: 26 }, (_, k) => startName(k));

function wholeSetup(name: ExperimentName, flags: InstanceFlags): Setup {
  const { data, seed = 1, objective = 'squared', manifold = 'grassmann', size = PAPER_PCA_SIZE } = flags;
  const origin = data === undefined ? `generated from seed ${seed}` : `read from ${data}`;
  /** Enough for `--starts`, or to include those that `--start` names. */
  const enough = (usual: number): number =>
    flags.starts ?? Math.max(usual, ...(flags.start ?? []).map((start) => LETTERS.indexOf(start) + 1));
  if (name === 'rosenbrock')
    return { ...rosenbrock(manifold), origin: 'from [I; 0]', variant: manifold === 'grassmann' ? undefined : manifold };
  if (name === 'nonnegative-pca')
    return {
      ...(data === undefined ? generateNonnegativePca(seed, size, enough(1)) : readNonnegativePca(data)),
      origin,
    };
  const found =
    data === undefined ? generateStableSystem(seed, enough(PAPER_STARTS)) : readStableSystem(data, objective);
  const [problem, variant] = [stableSystem(found.data, objective), objective === 'squared' ? undefined : objective];
  return { problem, starts: found.starts, origin: `${objective} errors, ${origin}`, variant };
}

/** It refuses flags that would otherwise be ignored. */
export function setUp(name: ExperimentName, flags: InstanceFlags): Setup {
  for (const [flag, owner] of Object.entries(OWNERS))
    if (owner !== name && flag in flags) throw new InputError(`--${flag}`, `it applies only to ${owner}`);
  if ('data' in flags && name === 'rosenbrock') throw new InputError('--data', 'rosenbrock has no data to read');
  if ('data' in flags && 'size' in flags) throw new InputError('--size', 'with --data, Z.csv sets the size');
  const setup = wholeSetup(name, flags);
  const known = setup.starts.map((start) => start.name);
  const unknown = flags.start?.find((start) => !known.includes(start));
  if (unknown !== undefined)
    throw new InputError('--start', `there is no start ${quoted(unknown)}, only ${known.join(', ')}`);
  const named = setup.starts.filter((start) => flags.start?.includes(start.name) ?? true);
  return { ...setup, starts: named.slice(0, flags.starts) };
}
