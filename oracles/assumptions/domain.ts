// Evidence that the manifold is not what the paper takes it for: complete, and the domain of f and g.
import { brief } from '../../src/formats/certificate.ts';
import { maxAbs, subtract, sum, toVector, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf } from '../../src/registry/index.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { findBasisDependence } from '../certificate/quotient.ts';
import { GROWTH } from '../measure/tolerance.ts';
import { change, keepsRising, valuesOf, type Evidence, type Sample } from './evidence.ts';
import type { RunHistory } from './history.ts';

/** Only a manifold with an edge has a reach that can vanish. */
export function completeness(run: RunHistory): Evidence {
  const { geometry } = run;
  const records = run.records();
  const points = records.map(({ index, x }): Sample => [index, geometry.reach(x)]);
  const shrinkage = Math.max(...valuesOf(points)) / geometry.reach(run.end ?? records[0].x);
  const steady = keepsRising(run.course().map(({ x }) => -Math.log(geometry.reach(x))));
  const path = sum(records.slice(1).map(({ x }, k) => geometry.separation(records[k].x, x)));
  const hasEdge = geometry.factors.some(({ facts }) => facts.reach);
  return {
    violated: shrinkage > GROWTH.explosive || (steady && shrinkage > GROWTH.steady ** 3),
    summary: hasEdge
      ? `The room left to the matrices of lower rank ${change(points)}, along a path of length ${brief(path)}.`
      : 'The manifold has no edge.',
    curve: { x: 'iteration', y: 'room left to the edge of the manifold', scale: 'log', points: hasEdge ? points : [] },
  };
}

const TURNS = 24;

/** The same point in other bases: the first two columns of each Grassmann factor are turned, or its only one is negated. */
export function otherBases(manifold: ManifoldSpec, x: Numbers): { degrees: number; x: Vector }[] {
  return Array.from({ length: TURNS + 1 }, (_, k) => {
    const angle = (2 * Math.PI * k) / TURNS;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const turned = toVector(x);
    for (const { spec, offset, size } of factorsOf(manifold)) {
      if (spec.kind !== 'grassmann') continue;
      for (let row = offset; row < offset + size; row += spec.p) {
        if (spec.p === 1) turned[row] = cos < 0 ? -x[row] : x[row];
        else turned.set([cos * x[row] - sin * x[row + 1], sin * x[row] + cos * x[row + 1]], row);
      }
    }
    return { degrees: (360 * k) / TURNS, x: turned };
  });
}

export function wellDefinedOnQuotient(problem: Problem, x: Numbers): Evidence {
  const functions = findBasisDependence(problem, toVector(x)).flatMap((dependence) => dependence.functions);
  const valuesAt = (z: Vector): number[] => {
    const { objective, constraints } = problem.evaluate(z);
    return [objective, ...constraints];
  };
  const here = valuesAt(toVector(x));
  const bases = otherBases(problem.manifold, x).map((basis) => ({ ...basis, values: valuesAt(basis.x) }));
  const spread = maxAbs(bases.map(({ values }) => maxAbs(subtract(values, here))));
  const named = [...new Set(functions)].slice(0, 3).map((j) => (j === 0 ? 'f' : `g[${j - 1}]`));
  const violated = functions.length > 0;
  const summary = violated
    ? `Another basis of the same subspace changes ${named.join(', ')}${functions.length > 3 ? ', …' : ''}; turning two columns changes a value by up to ${brief(spread)}.`
    : 'No change of basis changes f or g by more than rounding.';
  const points = bases.map(({ degrees, values }): Sample => [degrees, values[0]]);
  return { violated, summary, curve: { x: 'turn of the basis, in degrees', y: 'f', scale: 'linear', points } };
}
