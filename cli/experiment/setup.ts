import { startName, type Instance, type NamedStart } from '../../src/experiments/instance.ts';
import type { ExperimentName } from '../../src/experiments/names.ts';
import { generateNonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { rosenbrock } from '../../src/experiments/rosenbrock.ts';
import { generateStableSystem } from '../../src/experiments/stable-system-recipe.ts';
import { stableSystem } from '../../src/experiments/stable-system.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { readNonnegativePca, readStableSystem } from './data-folder.ts';
import type { ExperimentFlags } from './flags.ts';
import { PAPER, type PaperFigures } from './paper.ts';

export interface Setup extends Instance {
  /** The experiment and any variant but the default, as the beginning of a file's name. */
  readonly stem: string;
  /** Where the instance came from, for people. */
  readonly origin: string;
  readonly paper?: PaperFigures;
}

const PAPER_STARTS = 20;
const PAPER_PCA_SIZE = 50;

/** Enough generated starts for `--starts`, or to include those that `--start` names. */
function startsToGenerate({ starts, start = [] }: ExperimentFlags, usual: number): number {
  const letters = Array.from({ length: 26 }, (_, k) => startName(k));
  return starts ?? Math.max(usual, ...start.map((name) => letters.indexOf(name) + 1));
}

function wholeSetup(name: ExperimentName, flags: ExperimentFlags): Setup {
  const { data, seed = 1, objective = 'squared', manifold = 'grassmann', size = PAPER_PCA_SIZE } = flags;
  const origin = data === undefined ? `generated from seed ${seed}` : `read from ${data}`;
  if (name === 'rosenbrock') {
    const variant =
      manifold === 'grassmann' ? { stem: name, paper: PAPER.rosenbrock } : { stem: `${name}-${manifold}` };
    return { ...rosenbrock(manifold), ...variant, origin: 'from [I; 0]' };
  }
  if (name === 'nonnegative-pca') {
    const instance =
      data === undefined ? generateNonnegativePca(seed, size, startsToGenerate(flags, 1)) : readNonnegativePca(data);
    return { ...instance, stem: name, origin };
  }
  const found =
    data === undefined
      ? generateStableSystem(seed, startsToGenerate(flags, PAPER_STARTS))
      : readStableSystem(data, objective);
  const variant =
    objective === 'squared' ? { stem: name, paper: PAPER.stableSystem } : { stem: `${name}-${objective}` };
  return {
    problem: stableSystem(found.data, objective),
    starts: found.starts,
    ...variant,
    origin: `${objective} errors, ${origin}`,
  };
}

function chosenStarts(all: readonly NamedStart[], flags: ExperimentFlags): NamedStart[] {
  const known = all.map(({ name }) => name);
  const unknown = flags.start?.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError('--start', `there is no start ${quoted(unknown)}, only ${known.join(', ')}`);
  return all.filter(({ name }) => flags.start?.includes(name) ?? true).slice(0, flags.starts);
}

/** The instance and the starts that the flags ask for. */
export function setUp(name: ExperimentName, flags: ExperimentFlags): Setup {
  const setup = wholeSetup(name, flags);
  return { ...setup, starts: chosenStarts(setup.starts, flags) };
}
