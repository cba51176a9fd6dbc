// A stable-system instance by the paper's recipe, with the constants that only its authors' code states.
import { matrixFunction, polarFactor } from '../linalg/decompositions.ts';
import { exponential } from '../linalg/exponential.ts';
import { multiply, skewPart, transpose } from '../linalg/matrix.ts';
import { concatenate, mapVector, norm, scale, subtract, tabulate, zeros, type Vector } from '../linalg/vector.ts';
import { startName, type NamedStart } from './instance.ts';
import { createRandom, type Random } from './random.ts';
import { overStableMatrices, SAMPLING_INTERVAL, type Prior, type StableSystemData } from './stable-system.ts';
import { runSolver } from './timed-run.ts';

const N = 5;
export const TRAJECTORY_COUNT = 5;
const OBSERVATIONS = 20;
/** 10 dB: the noise has a tenth of the state's power. */
const NOISE_POWER = 0.1;
/** Entries of A that are known to lie in one interval, and in one of two. */
const [ONE_BOX, TWO_BOXES] = [Math.floor(0.2 * N * N), Math.floor(0.1 * N * N)];
/** Starts are sought this share inside each constraint, because RALM approaches the feasible set from outside. */
const MARGIN = 0.05;
/** Each halves the tolerance, so these go below rounding. */
const MAX_ATTEMPTS = 60;

/** A Gaussian J, and R and Q with random eigenvectors and eigenvalues between 1 and 2. */
function randomFactors(random: Random): Vector[] {
  const gaussian = (): Vector => tabulate(N * N, random.normal);
  const positiveDefinite = (): Vector =>
    matrixFunction({ values: zeros(N), vectors: polarFactor(gaussian(), N) }, () => random.uniform(1, 2));
  return [skewPart(gaussian(), N), positiveDefinite(), positiveDefinite()];
}

/** Noisy observations of ẋ = Ax, scaled so that the first has norm 1. */
function observe(a: Vector, random: Random): Vector {
  const advance = exponential(scale(SAMPLING_INTERVAL, a), N);
  let state = tabulate(N, () => random.uniform(-1, 1));
  const observations = Array.from({ length: OBSERVATIONS }, () => {
    const deviation = norm(state) * Math.sqrt(NOISE_POWER / N);
    const observed = mapVector(state, (entry) => entry + deviation * random.normal());
    state = multiply(advance, state, N);
    return observed;
  });
  return scale(1 / norm(observations[0]), transpose(concatenate(observations), OBSERVATIONS));
}

/** Priors that the true A meets strictly. */
function randomPriors(a: Vector, random: Random): Prior[] {
  const share = (): number => random.uniform(0.2, 0.8);
  const entries = random.permutation(N * N).slice(0, ONE_BOX + TWO_BOXES);
  return entries.flatMap((entry, k): Prior[] => {
    const [truth, size] = [a[entry], Math.abs(a[entry])];
    const place = { row: Math.floor(entry / N), column: entry % N };
    if (k < ONE_BOX) return [{ ...place, lower: truth - share() * size, upper: truth + share() * size }];
    const centre = share() * truth;
    return [
      { ...place, lower: -(1 + share()) * size, upper: (1 + share()) * size },
      { ...place, centre, radius: share() * Math.abs(truth - centre) },
    ];
  });
}

function tightened(prior: Prior): Prior {
  if ('centre' in prior) return { ...prior, radius: (1 + MARGIN) * prior.radius };
  const inset = MARGIN * (prior.upper - prior.lower);
  return { ...prior, lower: prior.lower + inset, upper: prior.upper - inset };
}

/** A few iterations of RALM on the constraints alone, from random points, until one ends strictly inside. */
function interiorPoint(priors: readonly Prior[], random: Random): Vector {
  const [actual, inner] = [priors, priors.map(tightened)].map((set) => overStableMatrices(N, set, '0'));
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    // An entry near zero has a narrow interval, which the paper's four iterations do not reach.
    const options = { tolerance: 1e-2 / 2 ** attempt, maxIterations: 4 + 2 * attempt };
    const x = new Float64Array(runSolver('ralm', inner, { x: concatenate(randomFactors(random)) }, options).x);
    if (actual.evaluate(x).constraints.every((g) => g > 0)) return x;
  }
  throw new Error('found no strictly feasible start; try another seed');
}

export function generateStableSystem(seed: number, count: number): { data: StableSystemData; starts: NamedStart[] } {
  const random = createRandom(seed);
  const [j, r, q] = randomFactors(random);
  const a = multiply(subtract(j, r), q, N);
  const priors = randomPriors(a, random);
  const trajectories = Array.from({ length: TRAJECTORY_COUNT }, () => observe(a, random));
  const starts = Array.from({ length: count }, (_, k) => ({ name: startName(k), x: interiorPoint(priors, random) }));
  return { data: { n: N, trajectories, priors }, starts };
}
