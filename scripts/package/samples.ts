// One file of each format, kept as it was first written. Commands run in a copy of the folder that holds them.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { COMMANDS } from '../../cli/commands/index.ts';
import { packagePath } from '../../properties/package-path.ts';

export const samplePath = (name = ''): string => packagePath('scripts', 'package', 'samples', name);

export async function amongSamples<Result>(work: () => Promise<Result>): Promise<Result> {
  const [home, copy] = [process.cwd(), mkdtempSync(join(tmpdir(), 'riptrm-'))];
  cpSync(samplePath(), copy, { recursive: true });
  process.chdir(copy);
  try {
    return await work();
  } finally {
    process.chdir(home);
    rmSync(copy, { recursive: true });
  }
}

/** Runs a command in this process, silently, and gives its exit status. Bad input throws. */
export async function riptrm(line: string): Promise<number> {
  const program = new Command();
  for (const create of COMMANDS) program.addCommand(create().exitOverride());
  const { write } = process.stdout;
  const signals: NodeJS.EventEmitter = process;
  const listeners = new Set(Object.keys(constants.signals).flatMap((name) => signals.listeners(name)));
  process.stdout.write = () => true;
  try {
    await program.parseAsync(line.split(' '), { from: 'user' });
    return Number(process.exitCode ?? 0);
  } finally {
    process.stdout.write = write;
    process.exitCode = undefined;
    // A command expects the process to end with it, and leaves its signal handlers behind.
    for (const name of Object.keys(constants.signals))
      for (const listener of signals.listeners(name))
        if (!listeners.has(listener)) signals.off(name, listener as () => void);
  }
}

async function output(line: string, flag = '--json'): Promise<string> {
  await riptrm(`${line} ${flag} output`);
  return readFileSync('output', 'utf8');
}

/** The first counterexample that a command's result points to. */
async function saved(line: string): Promise<string> {
  const result = JSON.parse(await output(line)) as { counterexample?: string; results?: { counterexample?: string }[] };
  const [path] = [result, ...(result.results ?? [])].flatMap(({ counterexample }) => counterexample ?? []);
  return readFileSync(path, 'utf8');
}

/** An audit of the stored trace, under options that its solver did not use. */
function failingAudit(): string {
  writeFileSync('wrong.jsonl', readFileSync('trace.jsonl', 'utf8').replace('"muFactor":0.5', '"muFactor":0.25'));
  return 'audit wrong.jsonl';
}

interface Sample {
  /** Absent for a file that only people write. */
  write?(): Promise<string>;
  /** Commands that read it, each with its exit status. Absent for a file that only other programs read. */
  readonly readers?: Record<string, number>;
}

const FAILING_VERIFY = 'verify --module faulty.mjs --only geometry/projection --runs 10 --jobs 1';

/** Each may use those above it. */
export const SAMPLES: Record<string, Sample> = {
  'problem.json': { readers: { 'solve problem.json': 0 } },
  'expression-problem.json': { readers: { 'solve expression-problem.json': 0 } },
  'point.json': { readers: { 'certify problem.json point.json': 0, 'certify expression-problem.json point.json': 0 } },
  'known-failures.json': { readers: { [`${FAILING_VERIFY} --known-failures known-failures.json`]: 0 } },
  'trace.jsonl': {
    write: () => output('solve problem.json --tolerance 0.03', '--trace'),
    readers: { 'audit trace.jsonl': 0 },
  },
  'solution.json': { write: () => output('solve problem.json'), readers: { 'certify problem.json solution.json': 0 } },
  'certificate.json': { write: () => output('certify problem.json point.json') },
  'report.json': { write: () => output(FAILING_VERIFY), readers: { 'merge report.json': 1 } },
  'report.junit.xml': { write: () => output(FAILING_VERIFY, '--junit') },
  'counterexample.json': {
    write: () => saved(FAILING_VERIFY),
    readers: { 'replay counterexample.json --module faulty.mjs': 1 },
  },
  'audit-report.json': { write: () => output(failingAudit()) },
  'audit-counterexample.json': {
    write: () => saved(failingAudit()),
    readers: { 'replay audit-counterexample.json': 1 },
  },
  'laws.json': { write: () => output('list step/radius') },
  'starter.json': { write: () => output('init python port') },
  'experiment.json': { write: () => output('experiment nonnegative-pca --size 3 --solver riptrm-tcg') },
  'comparison.json': { write: () => output('compare problem.json --solver riptrm-tcg --solver rsqo') },
  'assumptions.json': { write: () => output('falsify --list') },
  'falsification.json': { write: () => output('falsify second-order-retraction') },
  'falsifications.json': { write: () => output('falsify --all --tries 1') },
  'assumption-check.json': { write: () => output('falsify --problem problem.json --tries 1') },
  'assumption-case.json': {
    write: () => saved('falsify second-order-retraction'),
    readers: { 'replay assumption-case.json': 1 },
  },
};
