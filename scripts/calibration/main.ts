// `npm run calibrate [part…]`: measures the suite itself, prints Markdown, and exits with 1 if a target is missed.
import { fileURLToPath } from 'node:url';
import { Argument, program } from 'commander';
import { count, wholeNumber } from '../../cli/flags.ts';
import { DEFAULT_ACCURACY, errorOf } from '../../oracles/measure/tolerance.ts';
import { mergeTotals, NO_TOTALS, type Totals } from '../../properties/runner/tally.ts';
import { contextOf } from '../../properties/subject/context.ts';
import { oncePer } from '../../src/once.ts';
import { hiddenViolations } from './assumptions/index.ts';
import { CORRECT_SUBJECTS } from './correct/index.ts';
import { BAND_FAULTS } from './faulty/bands.ts';
import { FAULTS, FAULTS_BY_SOURCE } from './faulty/index.ts';
import { measureFindings } from './findings.ts';
import { whyHarmless } from './mutation/harmless.ts';
import { ownManifolds } from './own/index.ts';
import { runJobs } from './pool.ts';
import type { Detection } from './power.ts';
import { PUBLIC_FAULTS } from './public/index.ts';
import { smallness } from './smallness.ts';
import { FAULTY_SOLVERS } from './solvers/index.ts';
import { FAULTY, SOUND } from './solvers/measure.ts';
import { byLaw } from './soundness.ts';
import type { CalibrationJob } from './worker.ts';
import { DEFAULT_RUNS } from '../../properties/law.ts';

const TARGETS = { small: 0.9, inconclusive: 0.05, mutants: 0.95, solvers: 0.95 };
const WORKER = fileURLToPath(import.meta.url.replace(/main(\.[jt]s)$/, 'worker$1'));

interface Settings {
  readonly seed: number;
  readonly seeds: number;
  readonly cases: number;
  readonly mutants: number;
  readonly again?: string;
  readonly faults: number;
}

const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;

function printTable(header: string[], rows: (string | number)[][]): void {
  console.log(`${[header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}\n`);
}

const seedsOf = ({ seed, seeds }: Settings): number[] => Array.from({ length: seeds }, (_, k) => seed + k);

function printMisses(detections: readonly Detection[]): void {
  for (const { name, missed } of detections)
    if (missed.length > 0) console.log(`Missed on seeds ${missed.join(', ')}: ${name}`);
}

const detectAll = oncePer((settings: Settings) =>
  runJobs<CalibrationJob, Detection>(
    WORKER,
    FAULTS.map((_, fault) => ({ fault, seeds: seedsOf(settings) })),
  ),
);

async function power(settings: Settings): Promise<boolean> {
  const detections = await detectAll(settings);
  const is =
    (quality: 'few' | 'round') =>
    ({ counterexample, leastSize }: Detection): boolean =>
      counterexample !== undefined && smallness(counterexample, leastSize)[quality];
  const row = (name: string, own: Detection[]) => [
    name,
    own.length,
    own.filter(({ missed }) => missed.length === 0).length,
    own.filter(is('few')).length,
    own.filter(is('few')).filter(is('round')).length,
  ];
  const rows = Object.entries(FAULTS_BY_SOURCE).flatMap(([source, faults]) =>
    faults.length > 0
      ? [
          row(
            source,
            faults.map((fault) => detections[FAULTS.indexOf(fault)]),
          ),
        ]
      : [],
  );
  printTable(
    ['source', 'faults', `caught on all ${settings.seeds} seeds`, 'shrunk small', 'and round'],
    [...rows, row('all', detections)],
  );
  printMisses(detections);
  for (const detection of detections.filter((each) => each.counterexample && !is('few')(each)))
    console.log(`Not small: ${detection.name}: ${JSON.stringify(detection.counterexample?.input)}`);
  // A band lies where it was drawn, such as 3e-9 short of π, so its case cannot be round.
  const mayBeRound = detections.filter((_, k) => !BAND_FAULTS.includes(FAULTS[k]));
  return (
    detections.every(({ missed }) => missed.length === 0) &&
    mayBeRound.filter(is('few')).filter(is('round')).length >= TARGETS.small * mayBeRound.length
  );
}

/** There is no target, because these faults are a measure only while nothing is tuned for them. */
async function unseen(settings: Settings): Promise<boolean> {
  const detections = await runJobs<CalibrationJob, Detection>(
    WORKER,
    PUBLIC_FAULTS.map((_, fault) => ({ fault, seeds: seedsOf(settings), unseen: true })),
  );
  const missing = (test: (seeds: number) => boolean): number =>
    detections.filter(({ missed }) => test(missed.length)).length;
  printTable(
    ['faults from public reports', `caught on all ${settings.seeds} seeds`, 'on some', 'on none'],
    [
      [
        detections.length,
        missing((seeds) => seeds === 0),
        missing((seeds) => seeds > 0 && seeds < settings.seeds),
        missing((seeds) => seeds === settings.seeds),
      ],
    ],
  );
  printMisses(detections);
  return true;
}

async function soundness({ seed, cases }: Settings): Promise<boolean> {
  let [all, sharp] = [NO_TOTALS, NO_TOTALS];
  // A looser accuracy is meant to leave more undecided, so that share is measured on the others.
  const descriptions = await Promise.all(CORRECT_SUBJECTS.map(({ subject }) => subject.describe()));
  const isSharp = descriptions.map((description) => errorOf(contextOf(description).accuracy) <= DEFAULT_ACCURACY);
  let nextSeed = seed;
  // Each subject has seeds of its own, so that no case is counted twice.
  while (all.cases < cases) {
    const jobs = CORRECT_SUBJECTS.map((_, correct) => ({ correct, seed: nextSeed++, runs: DEFAULT_RUNS }));
    (await runJobs<CalibrationJob, Totals>(WORKER, jobs)).forEach((totals, k) => {
      all = mergeTotals(all, totals);
      if (isSharp[k]) sharp = mergeTotals(sharp, totals);
      for (const { failure } of totals.tallies) {
        if (failure)
          console.log(
            `False alarm on ${CORRECT_SUBJECTS[k].name}, seed ${jobs[k].seed}: ${JSON.stringify(failure.counterexample)}`,
          );
      }
    });
  }
  const laws = byLaw(all);
  const undecided = new Map(byLaw(sharp).map(({ law, inconclusive, cases }) => [law, inconclusive / cases || 0]));
  const rows = laws.map(({ law, cases, failures, worstRatio }) => [
    law,
    cases,
    failures,
    percent(undecided.get(law) ?? 0, 1),
    worstRatio.toPrecision(1),
  ]);
  printTable(['law', 'verdicts', 'false alarms', 'inconclusive at the default accuracy', 'worst ratio'], rows);
  printTable(
    ['edge class', 'cases'],
    Object.entries(all.reach).sort(([, a], [, b]) => a - b),
  );
  const total = (field: 'cases' | 'failures'): number => laws.reduce((sum, law) => sum + law[field], 0);
  console.log(
    `${CORRECT_SUBJECTS.length} correct subjects, ${all.cases} cases, ${total('cases')} verdicts, ${total('failures')} false alarms.\n`,
  );
  return (
    laws.every((law) => law.failures === 0 && (undecided.get(law.law) ?? 0) < TARGETS.inconclusive) &&
    Object.values(all.reach).every((hits) => hits > 0)
  );
}

async function mutation(settings: Settings, caught?: unknown[]): Promise<boolean> {
  const { describeMutant, mutate } = await import('./mutation/index.ts');
  const { total, harmless, tried, survivors, lost } = await mutate(settings, caught);
  const [reasons, killed] = [harmless.map(whyHarmless), tried - survivors.length];
  const countOf = (reason?: string): number => reasons.filter((other) => other === reason).length;
  const setAside = [...new Set(reasons)].map((reason) => [`set aside: ${reason}`, countOf(reason)]);
  printTable(
    [`${tried + harmless.length} of ${total} mutants`, 'number'],
    [...setAside, ['killed', killed], ['survived', survivors.length]],
  );
  for (const mutant of survivors) console.log(`Survived: ${describeMutant(mutant)}`);
  for (const mutant of lost) console.log(`Crashed or hung, and counted as killed: ${describeMutant(mutant)}`);
  console.log(`\nKilled ${percent(killed, tried)} of the mutants that were run.`);
  return killed >= TARGETS.mutants * tried;
}

/** There is no target: many a mutant only moves an allowance that no subject comes near, or costs time. */
async function oracleMutation(settings: Settings): Promise<boolean> {
  const caught = (await detectAll(settings)).map(({ counterexample }) => counterexample);
  await mutation(settings, caught);
  return true;
}

async function findings({ seed, faults }: Settings): Promise<boolean> {
  const { rows, remarks, isMet } = await measureFindings(faults, seed, (jobs) => runJobs(WORKER, jobs));
  printTable(['claim', 'tried', 'holds'], rows);
  for (const remark of remarks) console.log(remark);
  return isMet;
}

async function solverPower(settings: Settings): Promise<boolean> {
  const jobs = FAULTY.map((_, solver) => ({ solver, seeds: seedsOf(settings) }));
  const detections = await runJobs<CalibrationJob, Detection>(WORKER, jobs);
  const [blind, imitated] = [detections.slice(0, FAULTY_SOLVERS.length), detections.slice(FAULTY_SOLVERS.length)];
  const caught = (own: Detection[]) => own.reduce((sum, { missed }) => sum + settings.seeds - missed.length, 0);
  const row = (name: string, own: Detection[]) => [
    name,
    own.length,
    percent(caught(own), own.length * settings.seeds),
    own.filter(({ missed }) => missed.length === 0).length,
    own.filter(({ counterexample }) => counterexample && smallness(counterexample).few).length,
  ];
  printTable(
    ['whole solvers', 'faults', 'caught', `on all ${settings.seeds} seeds`, 'shrunk small'],
    [row('written without sight of the laws', blind), row('imitations of public ones', imitated)],
  );
  printMisses(detections);
  return caught(detections) >= TARGETS.solvers * detections.length * settings.seeds;
}

async function solverSoundness(settings: Settings): Promise<boolean> {
  const jobs = seedsOf(settings).flatMap((seed) => SOUND.map((_, solver) => ({ solver, seed })));
  const all = await runJobs<CalibrationJob, Totals>(WORKER, jobs);
  const alarms = all.flatMap(({ tallies }, k) =>
    tallies.flatMap(({ failure }) => (failure ? { ...jobs[k], found: JSON.stringify(failure.counterexample) } : [])),
  );
  for (const { solver, seed, found } of alarms)
    console.log(`False alarm on ${SOUND[solver].name}, seed ${seed}: ${found}`);
  const { cases } = all.reduce(mergeTotals);
  console.log(
    `${SOUND.length} sound solvers, ${settings.seeds} seeds, ${cases} cases, ${alarms.length} false alarms.\n`,
  );
  return alarms.length === 0;
}

const PARTS = {
  power,
  unseen,
  soundness,
  'solver-power': solverPower,
  'solver-soundness': solverSoundness,
  own: ownManifolds,
  mutation,
  'oracle-mutation': oracleMutation,
  findings,
  assumptions: hiddenViolations,
};

await program
  .name('calibrate')
  .addArgument(new Argument('[part...]', 'default: all').choices(Object.keys(PARTS)))
  .option('--seed <n>', 'the first seed', wholeNumber, 1)
  .option('--seeds <n>', 'seeds on which each fault must be caught', count, 20)
  .option('--cases <n>', 'cases put to correct subjects, at least', count, 1_000_000)
  .option('--mutants <n>', 'mutants to sample, at most', count, 2000)
  .option('--again <file>', 'in place of a sample, the mutants that the output of an earlier run lists')
  .option('--faults <n>', 'faults to sample for the findings, at most', count, 40)
  .action(async (parts: (keyof typeof PARTS)[], settings: Settings) => {
    for (const [name, measure] of Object.entries(PARTS)) {
      if (parts.length > 0 && !parts.includes(name as keyof typeof PARTS)) continue;
      console.log(`## ${name}\n`);
      if (!(await measure(settings))) process.exitCode = 1;
    }
  })
  .parseAsync();
