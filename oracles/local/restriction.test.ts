// Where Lanczos's method does not settle a level, a factorisation does.
import { describe, expect, it } from 'vitest';
import { along, limited } from '../../scripts/testing/oracles/sizes.ts';
import { diagonal, problemOn } from '../../scripts/testing/oracles/small-problems.ts';
import { dot, norm, tabulate, zeros } from '../../src/linalg/vector.ts';
import { DENSE, LANCZOS } from '../measure/tolerance.ts';
import { Form } from './form.ts';
import { LocalProblem } from './local-problem.ts';
import { restrict } from './restriction.ts';
import { spanOf } from './span.ts';

const n = 12;
/** Off the vector of ones, if that is `held`. */
function restricted(apply, held) {
  const problem = problemOn(
    n,
    [],
    [...zeros(n)].map((_, k) => [1, k]),
  );
  const { gradients } = along('products alone', () => LocalProblem.at(problem, zeros(n), 0, 'given'));
  return restrict(new Form(n, apply, 0), spanOf(gradients, held));
}

/** Second differences along a path. Its eigenvalues are 2 − 2·cos(kπ/n), and the first has the vector of ones. */
const path = (v) => v.map((entry, k) => 2 * entry - (v[k - 1] ?? entry) - (v[k + 1] ?? entry));
const SECOND = 2 - 2 * Math.cos(Math.PI / n);

describe.each([1, 1e-12, 1e12])('after one product with a path of scale %d', (size) => {
  const apply = (v) => path(v).map((entry) => size * entry);
  const search = (share, held = [0]) =>
    limited(LANCZOS, { most: 1 }, () => {
      const curvatures = restricted(apply, held);
      return { found: curvatures.below(share * size * SECOND), curvatures };
    });

  it('proves a level just below the least curvature', () => {
    const { found, curvatures } = search(0.999);
    expect([found, curvatures.bound()]).toEqual(['none', 0.999 * size * SECOND]);
  });

  it('finds a unit vector for one just above it, and keeps that', () => {
    const { found, curvatures } = search(1.001);
    const { curvature, direction } = found;
    expect([norm(direction), dot(direction, zeros(n).fill(1)), curvature / dot(direction, apply(direction))]).toEqual(
      [1, 0, 1].map((value) => expect.closeTo(value, 9)),
    );
    expect(curvature / (size * SECOND)).toBeCloseTo(1.0005, 3);
    expect([curvatures.least(), curvatures.below(2 * size * SECOND)]).toEqual([curvature, found]);
  });

  it('finds the vector of ones where nothing holds it', () => {
    expect([-0.001, 0.001].map((share) => search(share, []).found === 'none')).toEqual([true, false]);
  });
});

it('factorises a band only within the limits on its entries and its work', () => {
  // Curvatures from 1 to 1e-44 are too spread for products. The band has 2n − 1 entries, and n − 1 products.
  const grade = diagonal(...tabulate(n, (k) => 0.01 ** k));
  const graded = (v) => grade(path(grade(v)).map((entry, k) => entry + grade(v)[k]));
  const found = (limits) => limited(DENSE, limits, () => restricted(graded, []).below(0));
  const limits = [{ entries: 2 * n - 1, work: n - 1 }, { entries: 2 * n - 2 }, { work: n - 2 }];
  expect(limits.map(found)).toEqual(['none', 'undecided', 'undecided']);
});

it('goes on after a level is settled, until the least curvature has six digits', () => {
  const size = 400;
  const { gradients } = LocalProblem.at(problemOn(size, []), zeros(size), 0, 'given');
  const form = new Form(size, diagonal(...tabulate(size, (k) => (k === 0 ? 1 : 1.1 + k / size))), 0);
  const curvatures = restrict(form, spanOf(gradients, []));
  expect([curvatures.below(0), curvatures.least()]).toEqual(['none', expect.closeTo(1, 6)]);
});
