// The searches for points where active constraints have dependent gradients, or no multiplier.
import { dependentGradients } from '../../../oracles/assumptions/licq.ts';
import { hessianIn, isEmbedded } from '../../../oracles/assumptions/points/reading.ts';
import { vanishingMultiplier } from '../../../oracles/assumptions/strict-complementarity.ts';
import { UpdatedQr } from '../../../src/linalg/updated-qr.ts';
import {
  addScaled,
  concatenate,
  dot,
  maxAbs,
  norm,
  padded,
  scale,
  tabulate,
  unitVector,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { functionIs, isFeasible, localSearch, type Condition, type Work } from './local-search.ts';
import { NEAR, type Round } from './round.ts';
import { NOISE, type SearchPoint } from './search-point.ts';

/** Boundaries that touch place their common point only to the root of rounding, so seem to meet at a `doubtful` angle. */
const ANGLES = { dependent: 1e-10, doubtful: 1e-5 };
/** From one start: pairs of constraints, multipliers, and faces that may be missed. They trade time for coverage. */
const TRIED = { pairs: 3, multipliers: 3, misses: 4 };

/** Σ w_j grad F_j = 0, one condition for each coordinate. Weight k changes w by `changes[k]`. */
export function gradientsCancel(point: SearchPoint, w: Vector, changes: readonly Vector[] = []): Condition[] {
  const { evaluation, space } = point;
  function egradOf(weights: Vector): Vector {
    const ofConstraints = evaluation.jacobianTranspose(weights.subarray(1));
    return weights[0] === 0 ? ofConstraints : addScaled(ofConstraints, weights[0], evaluation.objectiveGradient());
  }
  const gradientOf = (weights: Vector): Vector => space.gradient(egradOf(weights));
  const value = gradientOf(w);
  const linear = once(() => {
    const terms = [...w.keys()].filter((j) => w[j] !== 0).map((j) => gradientOf(padded(w.length, j, [w[j]])));
    const [ehess, hessian] = [hessianIn(evaluation, w), space.hessian(egradOf(w))];
    const columns = [...point.basis().map((v) => hessian(ehess(v), v)), ...changes.map(gradientOf)];
    const rows = Array.from(value, (_, k) => {
      const slope = tabulate(columns.length, (l) => columns[l][k]);
      const noise = point.blurOf(slope) + NOISE * terms.reduce((sum, term) => sum + Math.abs(term[k]), 0);
      return { slope, noise, unit: norm(slope) };
    });
    // The coordinates of an embedded factor are not independent, and some of them hold nothing but rounding.
    return point.scaled.geometry.factors.flatMap(({ facts, offset, size }) => {
      const own = rows.slice(offset, offset + size);
      const [noise, unit] = [maxAbs(own.map(({ noise }) => noise)), maxAbs(own.map(({ unit }) => unit))];
      return isEmbedded(facts) ? own.map(({ slope }) => ({ slope, noise, unit })) : own;
    });
  });
  return Array.from(value, (entry, k) => ({ value: entry, isEquation: true, linear: () => linear()[k] }));
}

/**
 * Seeks a feasible point where the gradient of function `lead` is a combination of those of some `others` that are
 * active, and where the `held` constraints are active too. With a constraint in the lead that is a failure of LICQ.
 * With f it is a KKT point, at which the held constraints have no multiplier.
 */
function* balance(start: SearchPoint, lead: number, others: number[], held: number[]): Work<SearchPoint | undefined> {
  const count = start.values.length;
  const sizeOf = (j: number): number => norm(start.slope(j)) || 1;
  const changes = others.map((j) => padded(count, j, [-sizeOf(lead) / sizeOf(j)]));
  const span = new UpdatedQr();
  others.forEach((j, k) => span.add(k, scale(1 / sizeOf(j), start.slope(j)), ANGLES.doubtful));
  const { weights: fitted } = span.fit(scale(1 / sizeOf(lead), start.slope(lead)));
  function conditionsAt(point: SearchPoint, weights: Vector): Condition[] {
    const w = unitVector(count, lead);
    others.forEach((j, k) => (w[j] = weights[k] * changes[k][j]));
    const complementary = others.map((j, k) => ({
      value: weights[k] * point.values[j],
      isEquation: true,
      linear: () => ({
        slope: concatenate([scale(weights[k], point.slope(j)), padded(others.length, k, [point.values[j]])]),
        noise: Math.abs(weights[k]) * point.noise(j) + NOISE * Math.abs(point.values[j]),
      }),
    }));
    return [...gradientsCancel(point, w, changes), ...complementary, ...isOnFace(point, held)];
  }
  const first = tabulate(others.length, (k) => fitted[span.members.indexOf(k)] ?? 0);
  const { point, isPromising } = yield* localSearch(conditionsAt, start, first);
  return isPromising ? point : undefined;
}

const isOnFace = (point: SearchPoint, face: number[]): Condition[] => [
  ...face.map((j) => functionIs(point, j, '=')),
  ...isFeasible(point),
];

function seemsDependent(point: SearchPoint, angle: number): boolean {
  const span = new UpdatedQr();
  const active = point.constraints().filter((j) => Math.abs(point.values[j]) <= 10 * point.noise(j));
  return active.some((j) => !span.add(j, point.slope(j), angle));
}

const WITNESSES = { licq: dependentGradients, 'strict-complementarity': vanishingMultiplier };

const shows = ({ offer }: Round, wanted: keyof typeof WITNESSES, point?: SearchPoint): boolean =>
  point?.roundings().some((x) => offer((name) => name === wanted && WITNESSES[wanted](point.scaled.problem, x))) ??
  false;

export function* atLimit(round: Round): Work<void> {
  if (!round.limit) return;
  const { end, shares, vanishing } = round.limit;
  const near = end.constraints().filter((j) => end.distance(j) < NEAR);
  const [lead, ...others] = near.toSorted((i, j) => shares[j - 1] - shares[i - 1]);
  if (lead && round.isWanted('licq')) shows(round, 'licq', yield* balance(end, lead, others, [lead]));
  const doubt = (j: number): number => Math.max(end.distance(j), shares[j - 1]);
  const doubtful = vanishing.filter((j) => doubt(j) < NEAR).sort((i, j) => doubt(i) - doubt(j));
  for (const j of round.isWanted('strict-complementarity') ? doubtful.slice(0, TRIED.multipliers) : []) {
    const point = yield* balance(end, 0, near.toSpliced(near.indexOf(j), 1), [j]);
    // Only the run's own limit will do: another stationary point may be a maximum.
    const isLimit = point && end.apart(point) < 2 * NEAR && point.values[0] <= end.values[0] + end.noise(0);
    if (isLimit && !seemsDependent(point, ANGLES.doubtful) && shows(round, 'strict-complementarity', point)) return;
  }
}

/** Makes one constraint after another active, and on some of the faces on the way asks for the gradients to cancel. */
export function* onFaces(round: Round): Work<void> {
  const { start, form, random, index } = round;
  if (!round.isOpen('licq')) return;
  const [all, { geometry, manifold }] = [start.constraints(), start.scaled];
  const curved = all.filter((j) => geometry.factors.some(({ facts }) => facts.turn) || !(form.degrees[j] <= 1));
  // Pairs are the likeliest to touch, so each has its turn.
  const pairs = all.length > 1 && curved.length > 0 ? TRIED.pairs : 0;
  for (let turn = index * pairs; turn < (index + 1) * pairs; turn++) {
    const lead = curved[turn % curved.length];
    const other = 1 + ((lead + (Math.floor(turn / curved.length) % (all.length - 1))) % all.length);
    if (shows(round, 'licq', yield* balance(start, lead, [other], [lead, other]))) return;
  }
  const sizes = curved.length > 0 ? [1, 2, 3, Infinity] : [Infinity];
  for (const [turn, size] of sizes.entries()) {
    const leads = size < Infinity ? curved : all;
    const lead = leads[(index + turn * Math.ceil(leads.length / sizes.length)) % leads.length];
    let [point, face, left] = [start, [] as number[], all];
    for (let misses = 0, next = lead; misses < TRIED.misses;) {
      const found = yield* localSearch((at) => isOnFace(at, [...face, next]), point);
      if (found.isPromising) point = found.point;
      else misses++;
      if (found.isPromising && seemsDependent(point, ANGLES.dependent) && shows(round, 'licq', point)) return;
      // A boundary that only touches the others is not reached, and is the very one that is wanted.
      if (next === lead || found.isPromising || size < Infinity) face = [...face, next];
      left = left.filter((j) => j !== next);
      if (left.length === 0 || face.length >= Math.min(size, manifold.dimension + 1)) break;
      // The next is drawn with a weight that favours those that are near and, for a small face, parallel to the lead.
      const cosine = (a: Vector, b: Vector): number => Math.abs(dot(a, b)) / norm(a) / norm(b) || 0;
      const weights = left.map(
        (j) => (size < Infinity ? 0.1 + cosine(point.slope(j), point.slope(lead)) : 1) / (NEAR + point.distance(j)),
      );
      const waits = weights.map((weight) => -Math.log(random.uniform(0, 1)) / weight || Infinity);
      next = left[waits.indexOf(Math.min(...waits))];
    }
    if (!face.some((j) => curved.includes(j))) continue;
    const k = size < Infinity ? 0 : Math.floor(random.uniform(0, face.length));
    if (shows(round, 'licq', yield* balance(point, face[k], face.toSpliced(k, 1), [face[k]]))) return;
  }
}
