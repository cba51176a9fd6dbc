import { readFileSync } from 'node:fs';
import { seedOf } from '../../../properties/cases/sampling.ts';
import { runJobs } from '../pool.ts';
import { whyHarmless } from './harmless.ts';
import { buildSandbox, type Mutant } from './sandbox.ts';
import type { Coverage, MutantJob } from './worker.ts';

export interface MutationResult {
  readonly total: number;
  /** Those of the sample that could do no harm. They are not run, since a survivor takes longest. */
  readonly harmless: Mutant[];
  readonly tried: number;
  /** Those that no law or fixture fails, whether or not any ran their code. */
  readonly survivors: Mutant[];
  /** Those whose process died or ran out of time. A busy machine can cause that, so they are listed to be run again. */
  readonly lost: Mutant[];
}

export interface Sample {
  readonly seed: number;
  readonly mutants: number;
  /** A file with the output of an earlier run. The mutants that it lists are tried in place of a sample. */
  readonly again?: string;
}

export const describeMutant = ({ file, line, original, replacement }: Mutant): string =>
  `${file}:${line}: ${original}  =>  ${replacement}`;

function draw(all: readonly Mutant[], { seed, mutants, again }: Sample): Mutant[] {
  if (again) {
    // Lines may have moved since.
    const unnumbered = (text: string): string => text.replace(/\.ts:\d+: /g, '.ts: ');
    const listed = unnumbered(readFileSync(again, 'utf8'));
    return all.filter((mutant) => listed.includes(` ${unnumbered(describeMutant(mutant))}\n`));
  }
  const ranked = all.map((mutant) => ({ mutant, rank: seedOf(seed, mutant.id) })).sort((a, b) => a.rank - b.rank);
  return ranked.slice(0, mutants).map(({ mutant }) => mutant);
}

/** For one test, of which the longest takes about 4 s. So a busy machine is not taken for an endless loop. */
const TIME_LIMIT_SECONDS = 60;

/**
 * Tries a seeded random sample of StrykerJS's mutants: of the method or, given the counterexample that each faulty
 * subject was `caught` on, of the oracles.
 */
export async function mutate(sample: Sample, caught?: readonly unknown[]): Promise<MutationResult> {
  const { worker, mutants } = await buildSandbox(caught);
  const [coverage] = await runJobs<MutantJob, Coverage>(worker, ['coverage']);
  const drawn = draw(mutants, sample);
  const [harmless, chosen] = [drawn.filter(whyHarmless), drawn.filter((mutant) => !whyHarmless(mutant))];

  const jobs = chosen.map(({ id, file }) => {
    const tests = coverage.tests.map(({ hits, ...test }, index) => ({ ...test, index, hits: hits[id] ?? 0 }));
    // Any test may show a mutant that runs while its module loads, but those that enter its file are likeliest to.
    const neighbours = coverage.atLoad.includes(id) ? mutants.filter((other) => other.file === file) : [];
    const enters = (index: number): boolean => neighbours.some((other) => coverage.tests[index].hits[other.id] > 0);
    const covering = tests
      .filter(({ hits }) => hits > 0 || neighbours.length > 0)
      .map((test) => ({ ...test, rank: test.hits > 0 ? 0 : enters(test.index) ? 1 : 2 }))
      .sort((a, b) => a.rank - b.rank || a.seconds - b.seconds);
    return { id, tests: covering };
  });
  const killed = await runJobs<(typeof jobs)[number], boolean | 'lost'>(worker, jobs, {
    seconds: TIME_LIMIT_SECONDS,
    lost: () => 'lost',
    environment: ({ id }) => (coverage.atLoad.includes(id) ? { __STRYKER_ACTIVE_MUTANT__: id } : undefined),
  });
  const survivors = chosen.filter((_, k) => !killed[k]).sort((a, b) => Number(a.id) - Number(b.id));
  const lost = chosen.filter((_, k) => killed[k] === 'lost');
  return { total: mutants.length, harmless, tried: chosen.length, survivors, lost };
}
