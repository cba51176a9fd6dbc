import type { ExperimentName, SolverName } from '../../src/experiments/names.ts';
import type { LossName } from '../../src/experiments/stable-system.ts';
import { InputError } from '../../src/formats/input-error.ts';
import type { OutputFlags } from '../output.ts';

export interface ExperimentFlags extends OutputFlags {
  readonly data?: string;
  readonly solver?: SolverName[];
  readonly starts?: number;
  readonly start?: string[];
  readonly seconds?: number;
  readonly tolerance: number;
  readonly seed?: number;
  readonly objective?: LossName;
  readonly manifold?: 'grassmann' | 'stiefel';
  readonly size?: number;
}

const OWNERS = { objective: 'stable-system', manifold: 'rosenbrock', size: 'nonnegative-pca' } as const;
/** A generated matrix of this size takes 200 MB. */
const MAX_SIZE = 5000;
/** Fifty times the paper's. It only stops a slip from running for days. */
const MAX_STARTS = 1000;

/** Refuses flags that would otherwise be ignored, or could not be honoured. */
export function checkFlags(name: ExperimentName, flags: ExperimentFlags): void {
  for (const [flag, owner] of Object.entries(OWNERS)) {
    if (owner !== name && flag in flags) throw new InputError(`--${flag}`, `it applies only to ${owner}`);
  }
  const { data, size, starts } = flags;
  if (data !== undefined && name === 'rosenbrock') throw new InputError('--data', 'rosenbrock has no data to read');
  if (data !== undefined && size !== undefined) throw new InputError('--size', 'with --data, Z.csv sets the size');
  if (size !== undefined && (size < 2 || size > MAX_SIZE)) throw new InputError('--size', `expected 2 to ${MAX_SIZE}`);
  if (starts !== undefined && starts > MAX_STARTS) throw new InputError('--starts', `expected at most ${MAX_STARTS}`);
}
