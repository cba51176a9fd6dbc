// The calibration of the laws on own manifolds and functions.
import { mergeTotals, NO_TOTALS, type Totals } from '../../../properties/runner/tally.ts';
import { planRound, runTask, type Task } from '../../../properties/runner/tasks.ts';
import { putUnderTest } from '../../../properties/runner/trial.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import type { Description, Subject } from '../../../properties/subject/subject.ts';
import { CORRECT_SUBJECTS } from '../correct/index.ts';
import { FAULTS } from '../faulty/index.ts';
import { SOUND_SOLVERS } from '../solvers/index.ts';
import { DISGUISED, disguised } from './disguise.ts';
import { EDGE_FAULTS } from './edges.ts';
import { OWN_FAULTS, withFault } from './faults.ts';
import { levelSet, sheared, withFunction } from './generated.ts';
import { withSolver } from './solving.ts';
import { DEFAULT_RUNS } from '../../../properties/law.ts';

const KINDS = DISGUISED.map(([{ kind }]) => kind as string);
/** Those with closed forms for everything, and on which projection is no parallel transport. */
const CURVED = ['sphere', 'hyperbolic', 'spd', 'grassmann', 'rotations'];
/** The correct subjects whose geometry differs from the built-in solver's. */
const OTHER_GEOMETRY = /retraction|basis|wise|digits|^single/;
const [GEOMETRY, RUNS] = [
  ['geometry/', 'derivative/'],
  ['iteration/', 'convergence/', 'solver/'],
];
/** The share of a default run for the surveys, which have many subjects. */
const BRIEF_RUNS = DEFAULT_RUNS / 5;

/**
 * Each law's cases on each variant, up to its first failure.
 *
 * @param fault If one failure is enough: a fault's name, which suggests the laws to begin with.
 */
export async function tally(
  subject: Subject,
  seed: number,
  runs: number,
  fault?: string,
  only = GEOMETRY,
): Promise<Totals> {
  const underTest = await putUnderTest(subject);
  let totals = NO_TOTALS;
  const isNamed = ({ laws }: Task): number =>
    Number(fault?.toLowerCase().includes(laws[0].split('/')[1].slice(0, 6)) ?? 0);
  const tasks = planRound({ seed, runs, only }, underTest.context);
  for (const task of tasks.sort((a, b) => isNamed(b) - isNamed(a))) {
    totals = mergeTotals(totals, await runTask(task, underTest, 'first failure'));
    if (fault && failing(totals).length > 0) break;
  }
  return totals;
}

export const failing = ({ tallies }: Totals): string[] => tallies.flatMap(({ law, failure }) => (failure ? law : []));

const nameOf = (subject: Subject): string => (subject.describe() as Description).name;

function shearedWithFunction(kind: string, seed: number): Subject {
  return kind === 'grassmann' ? sheared(kind, seed) : withFunction(sheared(kind, seed), seed);
}

async function acquits(
  title: string,
  subjects: readonly Subject[],
  seed: number,
  runs: number,
  only = GEOMETRY,
): Promise<boolean> {
  let [verdicts, undecided, alarms] = [0, 0, 0];
  for (const [k, subject] of subjects.entries())
    for (const { cases, inconclusive, failure } of (await tally(subject, seed + k, runs, undefined, only)).tallies) {
      [verdicts, undecided, alarms] = [verdicts + cases, undecided + inconclusive, alarms + Number(!!failure)];
      if (failure) console.log(`False alarm, seed ${seed + k}: ${JSON.stringify(failure.counterexample)}`);
    }
  console.log(
    `${title}: ${subjects.length} subjects, ${verdicts} verdicts, ${undecided} inconclusive, ${alarms} false alarms.`,
  );
  return alarms === 0;
}

/** The geometry faults of the twelve kinds, each on the kind that its name begins with. */
export async function knownFaults(seed: number): Promise<void> {
  const faults = FAULTS.filter(({ group }) => group === 'geometry');
  let caught = 0;
  for (const { name, subject } of faults) {
    const kind = name.slice(0, name.indexOf(':'));
    const totals = await tally(disguised(subject, await subject.describe(), [kind]), seed, DEFAULT_RUNS, name);
    if (failing(totals).length > 0) caught++;
    else console.log(`Missed: ${name}`);
  }
  console.log(`Geometry faults that are caught on own manifolds: ${caught} of ${faults.length}.`);
}

async function generatedFaults(seed: number): Promise<boolean> {
  let [tried, caught, alarms] = [0, 0, 0];
  for (const [k, fault] of OWN_FAULTS.entries())
    for (const correct of [
      withFunction(levelSet(2 * (seed + k) + 1), k),
      shearedWithFunction(CURVED[k % CURVED.length], seed + k),
    ]) {
      const subject = withFault(correct, fault);
      if (!subject) continue;
      const laws = failing(await tally(subject, seed + k, DEFAULT_RUNS / 2));
      const strays = laws.filter((law) => !fault.breaks.includes(law));
      const isCaught = laws.includes(fault.breaks[0]);
      [tried, caught, alarms] = [tried + 1, caught + Number(isCaught), alarms + strays.length];
      if (!isCaught || strays.length > 0)
        console.log(`${fault.name}, on ${nameOf(correct)}, fails: ${laws.join(', ') || 'nothing'}`);
    }
  console.log(`Generated manifolds with a fault: ${caught} of ${tried} caught, ${alarms} failures of other laws.`);
  return caught === tried && alarms === 0;
}

export async function edgeFaults(seed: number): Promise<boolean> {
  let caught = 0;
  for (const [name, law, subject] of EDGE_FAULTS) {
    // A known kind gets what it would among the thirteen.
    const runs = Math.ceil(DEFAULT_RUNS / ((subject(false).describe() as Description).ownManifolds ? 1 : KINDS.length));
    const [sound, faulty] = [
      await tally(subject(false), seed, runs, name, [law]),
      await tally(subject(true), seed, runs, name, [law]),
    ];
    if (failing(sound).length === 0 && failing(faulty).length > 0) caught++;
    else console.log(`Not told from the right formula: ${name}`);
  }
  console.log(`Faults at uneven steps and symmetric pairs: ${caught} of ${EDGE_FAULTS.length} caught.`);
  return caught === EDGE_FAULTS.length;
}

/** Whole runs on own manifolds: of sound solvers, and of the faulty ones that need no particular kind. */
export async function solvers(seed: number): Promise<boolean> {
  const served = async (subject: Subject, kinds?: string[]) =>
    disguised({ ...builtIn, ...subject }, await subject.describe(), kinds);
  const sound = [
    await served(builtIn),
    ...(await Promise.all(SOUND_SOLVERS.map(({ subject }) => served(subject as unknown as Subject)))),
    ...[1, 2, 3, 4, 5, 6].map((k) => withSolver(levelSet(seed + k))),
    ...['sphere', 'positive', 'hyperbolic'].map((kind) => withSolver(sheared(kind, seed))),
  ];
  const isSound = await acquits('Solvers on own manifolds', sound, seed, DEFAULT_RUNS, RUNS);
  const faults = FAULTS.filter(({ group }, k) => RUNS.includes(`${group}/`) && k % 5 === 0);
  let caught = 0;
  for (const { name, subject } of faults)
    caught += Number(
      failing(await tally(await served(subject, ['sphere']), seed, DEFAULT_RUNS, name, RUNS)).length > 0,
    );
  console.log(`Every fifth fault of a run, on an own sphere: ${caught} of ${faults.length} caught.`);
  return isSound;
}

/** Prints the figures, and says whether nothing correct was accused and no generated fault was missed. */
export async function ownManifolds({ seed }: { seed: number }): Promise<boolean> {
  const geometries = CORRECT_SUBJECTS.flatMap(({ name, subject }) => (OTHER_GEOMETRY.test(name) ? subject : []));
  const generated = [
    ...Array.from({ length: 30 }, (_, k) => withFunction(levelSet(seed + k), seed + k)),
    ...KINDS.map((kind, k) => shearedWithFunction(kind, seed + k)),
  ];
  const results = [
    await acquits('The twelve kinds', [disguised(builtIn, builtIn.describe())], seed, DEFAULT_RUNS),
    await acquits(
      'The other correct subjects',
      await Promise.all(geometries.map(async (subject) => disguised(subject, await subject.describe()))),
      seed,
      BRIEF_RUNS / 10,
    ),
    await acquits('Generated manifolds', generated, seed, BRIEF_RUNS),
    await generatedFaults(seed),
    await edgeFaults(seed),
    await solvers(seed),
  ];
  await knownFaults(seed);
  return results.every(Boolean);
}
