// Runs inside the sandbox. The tests are the tasks of a default `verify`, and nothing else.
import { builtIn } from '../../../properties/subject/built-in.ts';
import { planRound, runTask } from '../../../properties/runner/tasks.ts';
import { putUnderTest } from '../../../properties/runner/trial.ts';
import { serve } from '../pool.ts';
import { DEFAULT_RUNS } from '../../../properties/law.ts';

/** The switches that StrykerJS's instrumented code reads. */
interface Switches {
  activeMutant?: string;
  currentTestId?: string;
  hitCount?: number;
  hitLimit?: number;
  mutantCoverage?: { static: Record<string, number>; perTest: Record<string, Record<string, number>> };
}

/** How often each task runs each mutant's code, and the mutants that run while the modules load. */
export interface Coverage {
  readonly tasks: { readonly seconds: number; readonly hits: Record<string, number> }[];
  readonly atLoad: string[];
}

export type MutantJob =
  'coverage' | { readonly id: string; readonly tasks: readonly { index: number; hits: number }[] };

/** A mutant that runs this many times as often as the original is in an endless loop. */
const RUNAWAY = 1000;

const switches = ((globalThis as { __stryker__?: Switches }).__stryker__ ??= {});
const underTest = await putUnderTest(builtIn);
const tasks = planRound({ seed: 1, runs: DEFAULT_RUNS, only: [] }, underTest.context);

async function measureCoverage(): Promise<Coverage> {
  const atLoad = Object.keys(switches.mutantCoverage?.static ?? {});
  const measured = [];
  for (const [index, task] of tasks.entries()) {
    switches.currentTestId = `task ${index}`;
    const before = process.cpuUsage();
    const { tallies } = await runTask(task, underTest);
    if (tallies.some(({ failure }) => failure)) throw new Error(`${task.laws[0]} fails without any mutant`);
    measured.push({
      seconds: process.cpuUsage(before).user / 1e6,
      hits: switches.mutantCoverage?.perTest[switches.currentTestId] ?? {},
    });
  }
  return { tasks: measured, atLoad };
}

/** The law that kills the mutant, or false. */
async function hunt({ id, tasks: covering }: Exclude<MutantJob, 'coverage'>): Promise<string | false> {
  for (const { index, hits } of covering) {
    Object.assign(switches, { activeMutant: id, hitCount: 0, hitLimit: RUNAWAY * (hits + RUNAWAY) });
    const { tallies } = await runTask(tasks[index], underTest, 'first failure');
    const failed = tallies.find(({ failure }) => failure);
    if (failed) return failed.law;
  }
  return false;
}

serve((job: MutantJob) => (job === 'coverage' ? measureCoverage() : hunt(job)));
