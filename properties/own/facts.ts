// An own manifold as the generators and oracles of whole runs see a known kind: by facts, here the subject's answers.
import { multiply } from '../../src/linalg/matrix.ts';
import { combine, dot, norm, scale, subtract, tabulate, unitVector, type Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { defineAs } from '../../src/registry/index.ts';
import { inTurn, BadAnswer, NothingToJudge } from '../subject/checked.ts';
import type { OwnManifold } from '../subject/description.ts';
import { answered } from './answered.ts';
import { BasePoint } from './base-point.ts';
import { irregular } from './cases.ts';
import type { Space } from './space.ts';

/** Where the subject gives no valid answer there is none, and x is taken to be no point of the manifold. */
const ifAnswered = <Value>(ask: (x: Numbers, v: Numbers) => Promise<Value>) =>
  answered((x, v) =>
    ask(x, v).catch((error) => (error instanceof BadAnswer && !error.isBreakdown ? undefined : Promise.reject(error))),
  );

/** A basis that is orthonormal in the dot product, and the metric in it. */
async function tangentsAt(space: Space, x: Numbers) {
  const base = await BasePoint.at(space, x);
  const basis = await base.directions();
  const [gram, v] = [await base.gram(basis), await base.project(irregular(x.length, 0))];
  const { values } = symmetricEigen(gram, basis.length);
  const coordinates = (a: Numbers) => tabulate(basis.length, (i) => dot(basis[i], a));
  // Off the manifold, as a rule, the zero step moves the point or `project` is no projection.
  const moved = norm(subtract(await base.retract(scale(0, x)), x)) / base.size;
  const defect = Math.max(moved, norm(subtract(await base.project(v), v)) / (base.conditioning * norm(v)));
  const lower = (a: Numbers) => combine(x.length, basis, multiply(gram, coordinates(a), basis.length));
  const normalPart = (a: Numbers) => subtract(a, combine(x.length, basis, coordinates(a)));
  const [least, most] = [Math.sqrt(values[0]), Math.sqrt(values[basis.length - 1])];
  const conditioning = least > 0 ? Math.max(1, most) / Math.min(1, least) : Infinity;
  return { coordinates, lower, normalPart, defect, conditioning, edge: space.reach / most };
}

function needed<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new NothingToJudge('the run left the region where the manifold is defined');
  return value;
}

/** @param isCurved Whether the connection matters. It is read from `hessian`, which `geometry/hessian` has judged. */
export function factsFrom(space: Space, isCurved: boolean): Facts {
  const [tangents, retract] = [ifAnswered((x) => tangentsAt(space, x)), ifAnswered(space.retract)];
  /** For each coordinate function, its Hessian along each basis vector. */
  const hessians = ifAnswered(async (x) => {
    const [basis, ehess] = [await (await BasePoint.at(space, x)).directions(), scale(0, x)];
    const ask = (k: number, v: Numbers) => space.ask('hessian', { x, egrad: unitVector(x.length, k), ehess, v });
    return inTurn([...x.keys()], (k) => inTurn(basis, (v) => ask(k, v)));
  });
  const turn: Facts['turn'] = (x) => {
    const [{ coordinates, lower }, each] = [needed(tangents(x)), needed(hessians(x))];
    return (v, w) =>
      multiply(
        each.flatMap((along) => [...combine(x.length, along, coordinates(v))]),
        lower(w),
        x.length,
      );
  };
  return {
    defect: (x) => tangents(x)?.defect ?? Infinity,
    tangency: (x) => needed(tangents(x)).normalPart,
    metric: (x) => needed(tangents(x)).lower,
    turn: isCurved ? turn : undefined,
    follow: (x, v) => [Float64Array.from(needed(retract(x, v)))],
    conditioning: (x) => tangents(x)?.conditioning ?? Infinity,
    reach: () => space.reach,
    edge: (x) => needed(tangents(x)).edge,
  };
}

/** Enough to make a case's random choices. */
const FLAT: Facts = { defect: () => 0, edge: () => 10 };

/** The manifold as requests name it, with these facts. */
export function served({ name, points }: OwnManifold, facts = FLAT): ManifoldSpec {
  const [manifold, shape] = [{ kind: 'own', name }, (): [number, number] => [points[0].length, 1]];
  defineAs(manifold, { shape, facts: () => facts, drawPoint: (draw) => draw.pick('given', points) });
  return manifold as unknown as ManifoldSpec;
}
