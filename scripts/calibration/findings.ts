// Whether one fault gives one finding, two give two, and hints name the true cause.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import type { Finding } from '../../properties/findings/group.ts';
import { GROUPS } from '../../properties/law.ts';
import { verify } from '../../properties/runner/verify.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { METHOD_NAMES, type MethodName, type Subject } from '../../properties/subject/subject.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { STEP_NAMES } from '../../src/riptrm/options.ts';
import type { Fault } from './faulty/fault.ts';
import { FAULTS_BY_SOURCE } from './faulty/index.ts';

export interface FindingsJob {
  /** Indices in `FAULTS`. */
  readonly faults: readonly number[];
  readonly seed: number;
  /** Only the fault's own group is run, on its own manifold. */
  readonly narrow?: boolean;
}

/** The faults with one change to the built-in solver, in double precision. */
const FAULTS = GROUPS.flatMap((group) => FAULTS_BY_SOURCE[group]);
const RUNS = 40;
const TARGETS = { single: 0.9, pairs: 0.9, hints: 0.95 };
/** Beside the manifold that a fault is about. */
const KINDS = ['euclidean', 'spd', 'sphere', 'product'];

/** Two faults whose names both match one of these have one cause, though they lie in different places. */
const RELATED = [/single precision/, /clip/];

/** For each hint, the names of the faults of which it is true. Model-labelled. */
const TRUE_OF: [hint: RegExp, fault: RegExp][] = [
  [/single-precision/, /single precision/],
  [/sign reversed/, /uphill|wrong sign|sign of the eigenvector/],
  [/ 1\.01 times/, /: (metric|projection|gradient|log|distance) off by 1%/],
  [/ 0\.707107 times/, /distance is the angle/],
  [/ 20 times/, /twentyfold/],
  [/curvature term/, /(without|lacks) its curvature term/],
];

/** The manifold, the step or the method that a fault is confined to. */
function placeOf({ name, group }: Fault): string {
  const [prefix] = name.split(':');
  if ([...MANIFOLD_KINDS, ...STEP_NAMES].some((known) => known === prefix)) return prefix;
  return prefix === 'clipping' ? 'clip' : group === 'barrier' ? 'barrier' : 'solve';
}

const isNarrow = (fault: Fault): boolean => placeOf(fault) !== 'solve' && placeOf(fault) !== 'barrier';

function reaches(fault: Fault, method: MethodName, params: object): boolean {
  const place = placeOf(fault);
  const names = JSON.stringify(params).replace('"hybrid"', '"tcg" "exact"');
  return place === method || (method !== 'clip' && names.includes(`"${place}"`));
}

/** A request goes to the first fault that it can reach. */
async function subjectWith(faults: readonly Fault[], narrow: boolean): Promise<Subject> {
  const places = faults.map(placeOf);
  const others = narrow && !['product', 'barrier'].includes(places[0]) ? [] : KINDS;
  const manifolds = MANIFOLD_KINDS.filter((kind) => [...places, ...others].includes(kind));
  const declared = await faults[0].subject.describe();
  const { steps } = await faults[faults.length - 1].subject.describe();
  const description = {
    ...declared,
    steps: steps.filter((step) => declared.steps.includes(step)),
    manifolds: manifolds.filter((kind) => declared.manifolds.includes(kind)),
  };
  const methods = METHOD_NAMES.filter((method) => faults[0].subject[method]).map((method) => [
    method,
    (params: never) => (faults.find((fault) => reaches(fault, method, params)) ?? faults[0]).subject[method]?.(params),
  ]);
  return { ...Object.fromEntries(methods), describe: () => description } as Subject;
}

export async function findingsFor({ faults: indices, seed, narrow = false }: FindingsJob): Promise<Finding[]> {
  const faults = indices.map((index) => FAULTS[index]).sort((a, b) => Number(isNarrow(b)) - Number(isNarrow(a)));
  const only = narrow ? [`${faults[0].group}/`] : [];
  return (await verify(await subjectWith(faults, narrow), { seed, runs: RUNS, only })).findings ?? [];
}

const sampled = (indices: number[], size: number, seed: number): number[] => {
  const length = Math.min(size, indices.length);
  return fc.sample(fc.shuffledSubarray(indices, { minLength: length, maxLength: length }), { seed, numRuns: 1 })[0];
};

/** @param size The single faults to sample. Up to half as many pairs are made of them, and hints are tried on twice as many. */
export async function measureFindings(size: number, seed: number, run: (jobs: FindingsJob[]) => Promise<Finding[][]>) {
  const remarks: string[] = [];
  async function count(sets: number[][]) {
    const found = await run(sets.map((faults) => ({ faults, seed })));
    const caught = sets.flatMap((faults, k) => (found[k].length > 0 ? { faults, findings: found[k] } : []));
    const off = caught.filter(({ faults, findings }) => findings.length !== faults.length);
    for (const { faults, findings } of off) {
      const names = findings.map(({ laws, variants }) => `${laws[0]} on ${variants[0]}`);
      remarks.push(`${faults.map((index) => FAULTS[index].name).join(' AND ')}: ${names.join('; ')}`);
    }
    return { caught, counts: [caught.length, caught.length - off.length] };
  }
  const all = FAULTS.map((_, index) => index);
  const singles = await count(sampled(all, size, seed).map((index) => [index]));

  const [waiting, sets] = [[] as number[], [] as number[][]];
  for (const index of singles.caught.map(({ faults }) => faults[0])) {
    // Two subjects can be joined only if they declare the same, apart from their steps.
    const declared = await FAULTS[index].subject.describe();
    if (!isDeepStrictEqual(declared, { ...builtIn.describe(), steps: declared.steps })) continue;
    const partner = waiting.findIndex((other) => placeOf(FAULTS[other]) !== placeOf(FAULTS[index]));
    if (partner < 0) waiting.push(index);
    else sets.push([...waiting.splice(partner, 1), index]);
  }
  const pairs = await count(
    sets.filter((set) => !RELATED.some((cause) => set.every((index) => cause.test(FAULTS[index].name)))),
  );

  const direct = all.filter((index) => placeOf(FAULTS[index]) !== 'solve');
  const tried = sampled(direct, 2 * size, seed);
  const found = await run(tried.map((index) => ({ faults: [index], seed, narrow: true })));
  const judged = tried.map((index, k) => {
    const { name } = FAULTS[index];
    const hints = found[k].flatMap(({ hint }) => hint ?? []);
    const isRight = hints.every((hint) => TRUE_OF.some(([says, of]) => says.test(hint) && of.test(name)));
    const isDue = TRUE_OF.some(([, of]) => of.test(name));
    if (!isRight || (isDue && hints.length === 0)) remarks.push(`${name}: ${hints.join(' ') || 'no hint'}`);
    return { isGiven: hints.length > 0, isRight, isDue };
  });
  const [given, due] = [judged.filter(({ isGiven }) => isGiven), judged.filter(({ isDue }) => isDue)];
  const hints = [given.length, given.filter(({ isRight }) => isRight).length];
  const rows = [
    ['single faults that were caught: exactly one finding', ...singles.counts],
    ['pairs of unrelated faults: exactly two findings', ...pairs.counts],
    [`hints given to ${tried.length} faults: right`, ...hints],
    [
      'of those faults, the ones that a hint describes: given one',
      due.length,
      due.filter(({ isGiven }) => isGiven).length,
    ],
  ];
  const meets = ([whole, part]: number[], target: number): boolean => part >= target * whole;
  const isMet =
    meets(singles.counts, TARGETS.single) && meets(pairs.counts, TARGETS.pairs) && meets(hints, TARGETS.hints);
  return { rows, remarks, isMet };
}
