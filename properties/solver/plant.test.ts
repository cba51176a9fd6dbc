import { expect, test } from 'vitest';
import { ClaimedPoint } from '../../oracles/solver/claimed-point.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { maxAbs, norm } from '../../src/linalg/vector.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import type { RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { LAWS } from '../laws.ts';
import { contextOf } from '../subject/context.ts';
import { ACCEPTS } from '../subject/solver.ts';
import { needsOf, plantedSchema, solverProblemOf, type Planted } from './planted.ts';
import type { SolverCase } from './probes.ts';
import { abilitiesOf } from './run.ts';

const PROBES = new Set(LAWS.filter(({ id }) => id.startsWith('solver/')).map(({ probe }) => probe));

function faultsOf(planted: Planted): string[] {
  const { problem, x, solution, tolerance } = planted;
  const question = { space: new Geometry(problem.manifold), problem: solverProblemOf(planted), start: x, tolerance };
  const [start, point] = [x, solution ?? x].map((z) => ClaimedPoint.at(question, z));
  if (typeof start === 'string' || typeof point === 'string') return [`${start}; ${point}`];
  const y = point.multipliers();
  const size = (1 + maxAbs(point.x)) ** 2;
  const rounding = 1e-11 * size * (1 + norm(point.egrad) + point.curvature());
  const faults = {
    unreadable: !plantedSchema.safeParse(JSON.parse(JSON.stringify(planted))).success,
    'off the manifold': question.space.defect(x) > 1e-13,
    'outside the bounds': start.rows.slice(problem.constraints.length).some(({ violation }) => violation > 0),
    'infeasible solution': solution && point.rows.some((row) => row.violation > 1e-13 * size * row.size),
    'not stationary': solution && norm(point.residual(y)) + point.gap(y) > rounding,
  };
  return Object.keys(faults).filter((name) => faults[name]);
}

test.each([
  { accepts: ACCEPTS },
  { accepts: [] },
  { accepts: ['equalities', 'bounds'] },
  { accepts: ['equalities', 'anyStart'], inequalities: false },
  { accepts: ['bounds', 'callbacks'], inequalities: false },
])('with %j, every problem is one that the solver takes, and its planted point is a KKT point', (declared) => {
  const context = contextOf({ protocol: 1, name: '', manifolds: MANIFOLD_KINDS, steps: [], ...declared });
  for (const probe of PROBES)
    for (const kind of context.kinds) {
      const cases = probe.cases(kind, context) as RecipeArbitrary<SolverCase>;
      for (let index = 0; index < probe.share * (kind === 'euclidean' ? 70 : 2) - 0.5; index++) {
        const { others = [], ...first } = cases.at({ stream: kind.length + declared.accepts.length, index }).testCase;
        for (const planted of [first, ...others]) {
          const faults = [...faultsOf(planted), ...needsOf(planted).filter((need) => !abilitiesOf(context)[need])];
          expect(faults, `${probe.name}: ${JSON.stringify(planted)}`).toEqual([]);
        }
      }
    }
});
