// The commands that judge a subject by the laws. Each loads its work only when it runs.
import type { Command } from 'commander';
import { ACCURACY, between, count, duration, repeated, shard, wholeNumber } from '../flags.ts';
import { plainCommand, reportCommand, withSubjectFlags } from '../flags.ts';
import { emitJson, print } from '../output.ts';
import { colours } from '../terminal.ts';

/** More is surely a slip, and would take some 60 GB. */
const MOST_JOBS = 256;
const KNOWN = ['--known-failures <file>', 'failures to report without changing the exit status'] as const;

export function verifyCommand(): Command {
  const summary = 'test your solver or manifold, or the built-in one, on many small cases';
  const example = 'riptrm verify --port "python3 port.py" --only geometry/ --html report.html';
  return withSubjectFlags(reportCommand('verify', summary, example))
    .option('--only <prefix>', 'run the laws whose id starts with this; may be repeated', repeated)
    .option('--require <prefix>', 'fail unless the laws with this prefix are judged; may be repeated', repeated)
    .option('--seed <n>', 'the same seed gives the same cases (default: 1)', wholeNumber)
    .option('--runs <n>', 'cases for each law; costly laws get fewer (default: 500)', count)
    .option('--jobs <n>', 'copies of your code that run at once (default: one for each core)', between(1, MOST_JOBS))
    .option('--budget <time>', 'go on generating cases for this long, such as 45s, 10m or 2h', duration)
    .option('--shard <i/n>', 'do one of n shares of the work; riptrm merge joins their reports', shard)
    .option('--log <file>', 'record every request and response, and all else that your program prints')
    .option(...KNOWN)
    .action(async (flags) => (await import('../verify/run-verify.ts')).runVerify(flags));
}

export const auditCommand = (): Command =>
  reportCommand('audit', 'check a recorded run, step by step', 'riptrm audit run.jsonl --accuracy 1e-8')
    .argument('<trace>', 'a file in the format riptrm-trace/1')
    .option(...ACCURACY)
    .option('--assumptions', "also say which of the paper's assumptions the run appears to violate")
    .action(async (path, flags) => (await import('../audit/run-audit.ts')).runAudit(path, flags));

export function replayCommand(): Command {
  const example = 'riptrm replay .riptrm/step-exact-optimal-exact-1a2b3c4d.json --port "python3 port.py"';
  return withSubjectFlags(reportCommand('replay', 'run one saved counterexample again', example))
    .argument('<file>', 'a counterexample saved by verify, audit or falsify')
    .action(async (path, flags) => (await import('../replay/run-replay.ts')).runReplay(path, flags));
}

export const mergeCommand = (): Command =>
  reportCommand('merge', 'join several reports of verify', 'riptrm merge shard-*.json --html report.html')
    .argument('<report...>', 'files written by verify --json')
    .option(...KNOWN)
    .action(async (paths, flags) => (await import('../merge/run-merge.ts')).runMerge(paths, flags));

export const listCommand = (): Command =>
  plainCommand('list', 'print the laws, and what each needs from your code', 'riptrm list step/')
    .argument('[prefix...]', 'print only the laws whose id starts with this')
    .action(async (prefixes: string[], flags: { json?: string }) => {
      const { catalogue, PAPER_NUMBERS, requireLaws } = await import('../../properties/catalogue.ts');
      requireLaws(prefixes);
      const laws = catalogue(prefixes);
      const entries = laws.map(
        ({ id, statement, source, needs }) =>
          `${colours.bold(id)}  ${colours.dim(`needs ${needs.join(', ')}`)}\n  ${statement} (${source})`,
      );
      if (flags.json !== '-') print(flags, [...entries, '', PAPER_NUMBERS].join('\n'));
      emitJson(flags, { format: 'riptrm-laws/1', laws });
    });
