import { describe, expect, it } from 'vitest';
import { along, PATHS } from '../../scripts/testing/oracles/sizes.ts';
import { problemOn, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { seededRandom } from '../../src/functions/shake.ts';
import { norm, subtract, tabulate } from '../../src/linalg/vector.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { exactly } from '../measure/estimate.ts';
import { LocalProblem } from './local-problem.ts';
import { rescaled } from './rescaled.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 9));

// f = x₀²x₁ and g = 7 − x₀² − x₁ at (2, 1): ∇f = (4, 4), ∇g = (−4, −1), g = 2 and ∇²f = [2 4; 4 0].
const PROBLEM = problemOn(2, [[1, 0, 0, 1]], [[7], [-1, 0, 0], [-1, 1]]);
const withoutTermSizes = (problem) => ({
  ...problem,
  evaluate: (x) => ({ ...problem.evaluate(x), termSizes: undefined }),
});

/** With μ = 1, y = 3 and d = (1, −1). */
function quantities(local) {
  const { frame } = local;
  const [y, d] = [exactly([3]), [1, -1]];
  const ambient = ({ value, error }) => ({ value: frame.expand(value), error });
  const number = ({ value, error }) => ({ value: [value], error });
  return {
    merit: number(local.merit(1)),
    c: ambient(local.meritGradient(1)),
    gradL: ambient(local.lagrangianGradient(y)),
    hessL: ambient(local.lagrangianHessian(y).times(local.tangent(d))),
    H: ambient(local.barrierHessian(y).times(local.tangent(d))),
    stepped: number(local.steppedMultipliers([3], 1, d)[0]),
    offCentre: number(local.offCentre(y, 1)),
  };
}

describe.each(Object.keys(PATHS))('a problem at a point, from %s', (path) => {
  const at = (problem, x, accuracy) => along(path, () => quantities(LocalProblem.at(problem, x, accuracy, 'reported')));

  it('has the values worked out on paper', () => {
    expect(Object.values(at(PROBLEM, [2, 1], 0)).map(({ value }) => [...value])).toEqual([
      near(4 - Math.LN2),
      near(6, 4.5),
      near(16, 7),
      near(4, 4),
      near(22, 8.5),
      near(5),
      near(5),
    ]);
  });

  it.each([
    ['known terms', PROBLEM],
    ['guessed terms', withoutTermSizes(PROBLEM)],
  ])('bounds what an error in x does, with %s, and is not far above it', (_, problem) => {
    const stated = at(problem, [2, 1], 1e-7);
    const moved = [1, -1].map((sign) => at(problem, [2 + 2e-7, 1 + sign * 1e-7], 0));
    for (const [name, { value, error }] of Object.entries(stated)) {
      const change = Math.max(...moved.map((other) => norm(subtract(other[name].value, value))));
      expect([name, error > change, error < 200 * change]).toEqual([name, true, true]);
    }
  });
});

it('has no tangent space far off the manifold, or where the metric is not positive', () => {
  const at = (manifold, x) => LocalProblem.at(problemOn(manifold, []), x, 1e-10, 'reported');
  expect(at({ kind: 'sphere', n: 2 }, [1.001, 0])).toBeDefined();
  expect(at({ kind: 'sphere', n: 2 }, [1.1, 0])).toBeUndefined();
  expect(Frame.at(new Geometry({ kind: 'spd', n: 2 }), [1, 0, 0, -1], false)).toBeUndefined();
});

it('changes units by the chain rule, shaken or not', () => {
  const values = rescaled(PROBLEM, { variables: [2, 4], constraints: [3], objective: 5 }).evaluate(vector(4, 4));
  for (const each of [values, values.shaken(seededRandom(1))]) {
    expect([each.objective, ...each.constraints, ...each.objectiveGradient()]).toEqual(near(20, 6, 10, 5));
    expect([...each.jacobian(vector(1, 0)), ...each.jacobianTranspose(vector(1))]).toEqual(near(-6, -6, -0.75));
    expect([...each.lagrangianHessian(vector(2))(vector(1, 0))]).toEqual(near(5.5, 2.5));
  }
});

const FACTORS = [
  [{ kind: 'sphere', n: 3 }, [0.6, 0, 0.8]],
  [{ kind: 'spd', n: 2 }, [4, 1, 1, 2]],
  [{ kind: 'positive', n: 2 }, [3, 0.5]],
  [{ kind: 'hyperbolic', n: 2 }, [1.25, 0.75, 0]],
  [{ kind: 'stiefel', n: 3, p: 2 }, [0.6, 0, 0.8, 0, 0, 1]],
  [{ kind: 'fixed-rank', n: 2, p: 2, rank: 1 }, [1, 2, 2, 4]],
  [{ kind: 'euclidean', n: 1 }, [7]],
];
const product = (factors) => [
  { kind: 'product', factors: factors.map(([spec]) => spec) },
  factors.flatMap(([, x]) => x),
];

it.each([...FACTORS, product(FACTORS), product([FACTORS[0], FACTORS[6]])])(
  'a frame without a basis agrees with one that has it, on %j',
  (spec, x) => {
    const [egrad, a] = [1, 2].map((pace) => tabulate(x.length, (k) => Math.sin(pace * (k + 1))));
    const [dense, free] = [false, true].map((matrixFree) => {
      const frame = new Frame(new Geometry(spec), x, matrixFree);
      const [v, form] = [frame.coordinates(a), frame.hessian(egrad, (w) => w.map((entry, k) => k * entry), 0)];
      const images = [frame.gradient(egrad), v, form.apply(v), frame.project(form.iterate(v))];
      return { frame, values: [frame.length(a), ...images.flatMap((image) => [...frame.expand(image)])] };
    });
    expect(free.values).toEqual(near(...dense.values));
    for (const name of ['stretch', 'squeeze'])
      expect(Math.abs(Math.log2(free.frame[name] / dense.frame[name]))).toBeLessThan(1);
  },
);

it('bounds how far an error in x turns the gradient, where the tangent space tilts quickly', () => {
  // Beside diag(1, 1e-4, 0), an entry e at (3, 2) turns the column space by 1e4·e, and f = X₃₃ gains that slope.
  const problem = problemOn({ kind: 'fixed-rank', n: 3, p: 3, rank: 2 }, [[1, 8]]);
  const [here, there] = [0, 1e-9].map((e) =>
    LocalProblem.at(problem, [1, 0, 0, 0, 1e-4, 0, 0, e, 0], 1e-9, 'reported'),
  );
  const share = here.f.slope.error / there.f.slope.value;
  expect([share > 1, share < 100]).toEqual([true, true]);
});

it('from products, the steepness of a constraint counts what is normal to any factor', () => {
  const [spec, x] = product([FACTORS[6], [{ kind: 'sphere', n: 2 }, [1, 0]]]);
  const local = along('products alone', () => LocalProblem.at(problemOn(spec, [], [[3, 1]]), x, 0, 'given'));
  expect([local.g[0].steepness, local.g[0].slope.value]).toEqual(near(3, 0));
});

it.each(['matrices', 'Hessian products'])('from %s, the slope of a constraint is exact', (path) => {
  expect(along(path, () => LocalProblem.at(PROBLEM, [2, 1], 0, 'given')).g[0].slope.value).toBeCloseTo(
    Math.sqrt(17),
    12,
  );
});
