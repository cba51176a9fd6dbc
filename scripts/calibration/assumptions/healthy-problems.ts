// Problems on the manifolds that are not compact, which violate no assumption. Each objective is smooth on its manifold
// and has compact level sets there, and walls with random offsets meet regularly with probability 1.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { PROBLEM_FORMAT } from '../../../src/formats/problem-file.ts';
import { createRandom, type Random } from '../../../src/experiments/random.ts';
import { timesTranspose, toRows } from '../../../src/linalg/matrix.ts';
import { tabulate } from '../../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { oneOf, whole } from './hiding-place.ts';

/** Its formulas read the point as `V`, which is in random units where the manifold is a cone. */
interface Family {
  readonly manifold: ManifoldSpec;
  readonly data: Record<string, unknown>;
  readonly objectives: readonly string[];
  readonly walls: readonly string[];
}

/** These walls really fail LICQ, at a row of zeros, so that finding is not counted. */
const NONNEGATIVE = 'V >= 0';

const draws = (random: Random, count: number, least: number, most: number): number[] => [
  ...tabulate(count, () => random.uniform(least, most)),
];

export const HEALTHY_FAMILIES = {
  spd(random) {
    const n = whole(random, 2, 3);
    const root = tabulate(n * n, (k) => Number(k % (n + 1) === 0) + random.uniform(-0.3, 0.3));
    const [a, b, c, d] = draws(random, 4, 0.1, 0.9);
    return {
      manifold: { kind: 'spd', n },
      data: { A: toRows(timesTranspose(root, root, n), n) },
      objectives: [
        'logdet(V) + trace(A * inv(V))',
        'trace(A * V) - logdet(V)',
        'trace(A * V) + trace(inv(V))',
        'sumsq(logm(V) - A)',
      ],
      walls: [`V[0, 0] >= ${2 * a}`, `trace(V) <= ${4 + 4 * b}`, `V[0, 1] <= ${c - 0.3}`, `logdet(V) >= ${-d}`],
    };
  },
  positive(random) {
    const n = whole(random, 2, 6);
    const [a, b, c] = draws(random, 3, 0.1, 0.9);
    return {
      manifold: { kind: 'positive', n },
      data: { a: draws(random, n, 0.3, 3), lo: draws(random, n, 0.1, 0.9) },
      objectives: ['dot(a, V) - sum(log(V))', 'sumsq(log(V ./ a))', 'sum(V ./ a + a ./ V)', 'sum(log(V) + a ./ V)'],
      walls: ['V >= lo', `sum(V) <= ${n * (1.5 + a)}`, `prod(V) >= ${b}`, `sqrt(V[0]) + ${c} >= V[1]`],
    };
  },
  hyperbolic(random) {
    const n = whole(random, 2, 4);
    // −⟨p, x⟩ in Minkowski's product is the hyperbolic cosine of the distance from p.
    const lowered = (space: number[]): number[] => [Math.hypot(1, ...space), ...space.map((entry) => -entry)];
    const [a, b, c] = draws(random, 3, 0.1, 0.9);
    return {
      manifold: { kind: 'hyperbolic', n },
      data: { p: lowered(draws(random, n, -2, 2)), q: lowered(draws(random, n, -2, 2)) },
      objectives: ['dot(p, V)', 'acosh(dot(p, V))^2 + acosh(dot(q, V))^2', 'log(dot(p, V))', 'sumsq(V - q)'],
      walls: [`V[1] >= ${a}`, `V[0] <= ${3 + 9 * b}`, `V[1] + V[2] <= ${1 + c}`],
    };
  },
  'fixed-rank'(random) {
    const [n, p, rank] = [3, whole(random, 3, 4), whole(random, 1, 2)];
    const factor = (rows: number) =>
      tabulate(rows * rank, (k) => random.uniform(0.5, 1) + 2 * Number(k % (rank + 1) === 0));
    const table = (least: number, most: number) => toRows(Float64Array.from(draws(random, n * p, least, most)), n);
    return {
      manifold: { kind: 'fixed-rank', n, p, rank },
      data: { A: toRows(timesTranspose(factor(n), factor(p), rank), n), W: table(0.7, 1.3), L: table(0.05, 0.3) },
      objectives: ['sumsq(V - A)', 'sumsq(W .* (V - A - L))', 'sum(sqrt(1 + (V - A).^2))'],
      walls: [oneOf(random, ['V >= L', NONNEGATIVE]), `V[0, 1] <= ${random.uniform(2, 9)}`],
    };
  },
} satisfies Record<string, (random: Random) => Family>;

export type HealthyKind = keyof typeof HEALTHY_FAMILIES;

/** Half are badly scaled: f by up to 1e6 either way, and the point of a cone by up to 1e4. */
export function healthyProblem(kind: HealthyKind, seed: number): { json: unknown; violates: AssumptionName[] } {
  const random = createRandom(seed);
  const { manifold, data, objectives, walls }: Family = HEALTHY_FAMILIES[kind](random);
  const isScaled = random.uniform(0, 1) < 0.5;
  const factor = (decades: number): number => (isScaled ? 10 ** random.uniform(-decades, decades) : 1);
  const constraints = walls.filter(() => random.uniform(0, 1) < 0.6);
  const json = {
    format: PROBLEM_FORMAT,
    manifold,
    data,
    definitions: { V: `${kind === 'hyperbolic' ? 1 : factor(4)} * x` },
    objective: `${factor(6)} * (${oneOf(random, objectives)})`,
    constraints,
  };
  return { json, violates: constraints.includes(NONNEGATIVE) ? ['licq'] : [] };
}
