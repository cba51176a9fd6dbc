// Runs inside the sandbox. A mutant of the method must fail a default `verify`. One of the oracles must accuse the
// built-in solver, change how many of its cases are undecided, pass the case on which a faulty subject was caught,
// or fail a unit test.
import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';
import { DEFAULT_RUNS } from '../../../properties/law.ts';
import { packagePath } from '../../../properties/package-path.ts';
import type { Counterexample } from '../../../properties/runner/counterexample.ts';
import { retry } from '../../../properties/runner/retry.ts';
import type { Totals } from '../../../properties/runner/tally.ts';
import { planRound, runTask } from '../../../properties/runner/tasks.ts';
import { putUnderTest } from '../../../properties/runner/trial.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { reportProgress, serve } from '../pool.ts';
import { testsIn } from './unit-tests.ts';

/** The switches that StrykerJS's instrumented code reads. */
interface Switches {
  activeMutant?: string;
  currentTestId?: string;
  hitCount?: number;
  hitLimit?: number;
  mutantCoverage?: { static: Record<string, number>; perTest: Record<string, Record<string, number>> };
}

/** What a test shows of the suite, how long it takes, and how often it runs each mutant's code. */
export interface Coverage {
  readonly tests: { readonly outcome: string; readonly seconds: number; readonly hits: Record<string, number> }[];
  /** The mutants that run while the modules load. */
  readonly atLoad: string[];
}

export type MutantJob =
  'coverage' | { readonly id: string; readonly tests: readonly { index: number; hits: number; outcome: string }[] };

type OracleTests = { caught: (Counterexample | undefined)[]; mutated: string[]; unitTests: string[] };

/** A mutant that runs this many times as often as the original is in an endless loop. */
const RUNAWAY = 1000;
/** Cases for a law when the oracles are mutated. Every case runs them, so a survivor would take a whole `verify`. */
const FEW_RUNS = 30;

const switches = ((globalThis as { __stryker__?: Switches }).__stryker__ ??= {});
const underTest = await putUnderTest(builtIn);
const hasFailed = ({ tallies }: Totals): boolean => tallies.some(({ failure }) => failure);
const undecided = ({ tallies }: Totals): number => tallies.reduce((sum, { inconclusive }) => sum + inconclusive, 0);

const urlOf = (file: string): string => pathToFileURL(packagePath(file.replace(/ts$/, 'js'))).href;

async function listTests(): Promise<(() => Promise<string>)[]> {
  const path = packagePath('oracle-tests.bin');
  const tasks = planRound({ seed: 1, runs: existsSync(path) ? FEW_RUNS : DEFAULT_RUNS, only: [] }, underTest.context);
  const ofTasks = (describe: (totals: Totals) => string) =>
    tasks.map((task) => async () => describe(await runTask(task, underTest, 'first failure')));
  if (!existsSync(path)) return ofTasks((totals) => `${hasFailed(totals)}`);
  const { FAULTS } = await import('../faulty/index.ts');
  const { caught, mutated, unitTests }: OracleTests = deserialize(readFileSync(path));
  // A mutant that runs while its module loads is known as such only if that is before any test.
  for (const file of mutated) await import(urlOf(file));
  const replays = caught.flatMap((saved, k) =>
    saved
      ? [async () => `${!!(await retry(saved, await putUnderTest(FAULTS[k].subject), FAULTS[k].name)).failure}`]
      : [],
  );
  const units: (() => Promise<string>)[] = [];
  switches.currentTestId = 'loading the tests';
  for (const file of unitTests) {
    const url = urlOf(file);
    for (const k of (await testsIn(url)).keys()) units.push(async () => (await (await testsIn(url))[k](), 'it passes'));
  }
  return [...ofTasks((totals) => `${hasFailed(totals)} ${undecided(totals)}`), ...replays, ...units];
}

const tests = await listTests();
const outcomeOf = (test: () => Promise<string>): Promise<string> => test().catch((error: unknown) => `${error}`);

async function measureCoverage(): Promise<Coverage> {
  const atLoad = Object.keys(switches.mutantCoverage?.static ?? {});
  const measured = [];
  for (const [index, test] of tests.entries()) {
    switches.currentTestId = `test ${index}`;
    const before = process.cpuUsage();
    const outcome = await outcomeOf(test);
    const seconds = process.cpuUsage(before).user / 1e6;
    const hits = switches.mutantCoverage?.perTest[switches.currentTestId];
    // Some of Vitest's matchers, such as toSatisfy, need its own runner.
    if (hits && /^\w*Error/.test(outcome)) console.log(`A test fails with no mutant, so it kills few: ${outcome}`);
    measured.push({ outcome, seconds, hits: hits ?? {} });
  }
  return { tests: measured, atLoad };
}

async function isKilled({ id, tests: covering }: Exclude<MutantJob, 'coverage'>): Promise<boolean> {
  for (const { index, hits, outcome } of covering) {
    reportProgress();
    Object.assign(switches, { activeMutant: id, hitCount: 0, hitLimit: RUNAWAY * (hits + RUNAWAY) });
    if ((await outcomeOf(tests[index])) === outcome) continue;
    if (process.env.__STRYKER_ACTIVE_MUTANT__) return true;
    // An earlier mutant may have left its work in a cache, which is not to this one's credit.
    Object.assign(switches, { activeMutant: undefined, hitCount: undefined });
    if ((await outcomeOf(tests[index])) === outcome) return true;
  }
  return false;
}

serve((job: MutantJob) => (job === 'coverage' ? measureCoverage() : isKilled(job)));
