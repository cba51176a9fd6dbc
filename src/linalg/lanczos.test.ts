import { describe, expect, it } from 'vitest';
import { Lanczos as OraclesLanczos } from '../oracle-linalg/lanczos.ts';
import { arbitraryVector } from './arbitrary.ts';
import { Lanczos as SolversLanczos } from './lanczos.ts';
import { addScaled, dot, entrywise, norm, scale, tabulate, unitVector } from './vector.ts';

const diagonal = (values) => ({ size: values.length, apply: (v) => entrywise(values, v) });

const SPECTRA = {
  even: tabulate(300, (k) => k / 100 - 1),
  'one hidden just below a crowd': tabulate(300, (k) => (k === 77 ? -1e-6 : (k / 300) ** 2)),
  'far outliers': tabulate(100, (k) => (k < 3 ? 10 ** (6 + k) : k - 5)),
  'a repeated zero': tabulate(100, (k) => Math.max(0, k - 20)),
  tiny: tabulate(20, (k) => 1e-100 * (k + 1)),
  identity: tabulate(9, () => 3),
  zero: tabulate(4, () => 0),
};

describe.each([
  ['solver', SolversLanczos],
  ['oracles', OraclesLanczos],
])('the Lanczos of the %s', (_, Lanczos) => {
  function after(products, operator, options?) {
    const lanczos = new Lanczos(operator, options);
    while (lanczos.products < products && !lanczos.exhausted) lanczos.advance();
    return lanczos;
  }

  it.each(Object.entries(SPECTRA))('encloses the least eigenvalue at every step, and closes in: %s', (_, values) => {
    const [least, rounding] = [Math.min(...values), 1e-13 * Math.max(...values.map(Math.abs))];
    for (const products of [1, 2, 5, 20, 100, 1500]) {
      const lanczos = after(products, diagonal(values));
      expect(lanczos.compare(least + (rounding || 1e-13))).not.toBe('above');
      expect(lanczos.upperBound()).toBeGreaterThanOrEqual(least - rounding);
      const u = lanczos.eigenvector();
      expect(norm(u)).toBeCloseTo(1, 12);
      expect(Math.abs(dot(u, entrywise(values, u)) - lanczos.upperBound())).toBeLessThanOrEqual(100 * rounding);
      if (products === 1500) expect(lanczos.compare(lanczos.upperBound() - (rounding || 1e-13))).toBe('above');
    }
  });

  it('misses an eigenvalue no more often than its risk says, and not far less often', () => {
    const values = tabulate(40, (k) => (k === 0 ? -0.01 : k / 40));
    let missed = 0;
    for (let seed = 0; seed < 1000; seed++) {
      // The start is fixed, so a reflection turns the hidden eigenvector in a random direction.
      const way = arbitraryVector(40, seed);
      const mirror = addScaled(way, -norm(way), unitVector(40, 0));
      const reflect = (v) => addScaled(v, (-2 * dot(mirror, v)) / dot(mirror, mirror), mirror);
      const operator = { size: 40, apply: (v) => reflect(entrywise(values, reflect(v))) };
      const lanczos = new Lanczos(operator, Lanczos === SolversLanczos ? { risk: 0.2 } : 0.2);
      while (!lanczos.compare(0)) lanczos.advance();
      missed += Number(lanczos.compare(0) === 'above');
    }
    expect(missed).toBeLessThan(200);
    expect(missed).toBeGreaterThan(10);
  });

  it.runIf(Lanczos === SolversLanczos)('works in another inner product', () => {
    const masses = tabulate(30, (k) => 1 + k * k);
    const lanczos = after(200, {
      size: 30,
      // M⁻¹(M − e₀e₁ᵀ − e₁e₀ᵀ), whose least eigenvalue is 1 − 1/√(m₀m₁).
      apply: (v) => v.map((entry, i) => entry - (i < 2 ? v[1 - i] / masses[i] : 0)),
      lower: (v) => entrywise(masses, v),
    });
    expect(lanczos.upperBound()).toBeCloseTo(1 - Math.SQRT1_2, 12);
    const u = lanczos.eigenvector();
    expect([Math.abs(u[0]), u[1] / u[0]]).toEqual([expect.closeTo(Math.SQRT1_2, 10), expect.closeTo(Math.SQRT1_2, 10)]);
  });

  it.each([1, 2, 3, 50])('does not take the normal of a subspace of %i coordinates for an eigenvector', (size) => {
    const normal = scale(1 / norm(arbitraryVector(size, 1)), arbitraryVector(size, 1));
    const project = (v) => addScaled(v, -dot(normal, v), normal);
    const lanczos = after(400, { ...diagonal(tabulate(size, (k) => 5 + k / 10)), project });
    expect(lanczos.compare(5)).toBe('above');
    expect(lanczos.upperBound() === Infinity).toBe(size === 1);
  });

  it('claims nothing of an operator that is not finite', () => {
    const lanczos = after(5, { size: 3, apply: () => scale(Infinity, unitVector(3, 0)) });
    expect([lanczos.exhausted, lanczos.compare(0), lanczos.upperBound()]).toEqual([true, undefined, NaN]);
  });
});
