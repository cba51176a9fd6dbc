import { Option, type Command } from 'commander';
import { STEP_NAMES } from '../../src/riptrm/options.ts';
import { command, count, positiveNumber } from '../flags.ts';
import type { SolveFlags } from '../solve/run-solve.ts';

export const solveCommand = (): Command =>
  command('solve', 'solve a problem, and certify the answer', 'riptrm solve problem.json --trace run.jsonl')
    .argument('<problem>', 'a problem file')
    .addOption(new Option('--step <name>', 'how subproblems are solved (default: hybrid)').choices(STEP_NAMES))
    .option('--tolerance <x>', 'on the KKT residual (default: 1e-8)', positiveNumber)
    .option('--start <file>', "a point file to start from, in place of the problem's own start")
    .option('--max-iterations <n>', 'inner iterations in all (default: 5000)', count)
    .option(
      '--time-limit <seconds>',
      'stop after this long, with the best point and the verdicts so far',
      positiveNumber,
    )
    .option('--polish', "refine the answer by Newton's method on its active constraints")
    .option('--trace <file>', 'record the run for riptrm audit')
    .action(async (path: string, flags: SolveFlags) => (await import('../solve/run-solve.ts')).runSolve(path, flags));
