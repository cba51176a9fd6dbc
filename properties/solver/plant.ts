// Problems with a planted answer, for whatever a solver says that it takes.
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { ambientSize, factorsOf, factsOf } from '../../src/registry/index.ts';
import { Draw } from '../cases/draw.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { drawLargeManifold, drawManifold, drawPoint, type ManifoldFamily } from '../geometry/cases.ts';
import { DIFFICULTIES, PARTS, type Difficulty } from './classes.ts';
import { drawBounds, drawConstraints } from './constraints.ts';
import { codeOf, times, type Formula } from './formula.ts';
import { drawLayout, drawRound, type Layout } from './layout.ts';
import { drawObjective } from './objective.ts';
import type { Abilities, Planted } from './planted.ts';
import { siteAt, type Site } from '../cases/site.ts';

/** Newton's method needs some tens. A solver that uses them up on a problem that it must solve is given more. */
const BUDGET = 500;

/** Up to these a problem counts as well conditioned: the start's distance, a multiplier, and a factor either way. Free. */
const MILD = { distance: 100, multiplier: 200, factor: 10 };

function classesOf(constraints: readonly Formula[], { difficulty, start, roles, x, hasBounds }: Layout): string[] {
  const slacks = constraints.flatMap((g) => (g.equality ? [] : codeOf(g).value(x)));
  const [count, hasBoundary] = [constraints.length, slacks.length > 0 || hasBounds];
  const has = [!count && !hasBounds, slacks.length, slacks.length < count, hasBounds, roles.includes('equal bounds')];
  const isAsWanted = start === 'outside' ? slacks.some((slack) => slack < 0) : hasBoundary || !/boundary/.test(start);
  return [difficulty, `start ${isAsWanted ? start : 'inside'}`, ...PARTS.filter((_, k) => has[k])];
}

function drawMultiplier(draw: Draw, difficulty: Difficulty): number | undefined {
  if (difficulty === 'small multipliers') return drawRound(draw, 'small', 1e-4, 0.2);
  if (difficulty !== 'large multipliers') return undefined;
  return draw.pick('mild', [100, 50, MILD.multiplier, 0, 0]) || drawRound(draw, 'large', MILD.multiplier, 1e6);
}

export function plantAt(draw: Draw, site: Site, can: Abilities, difficulty: Difficulty): Planted {
  const layout = drawLayout(draw, site, can, difficulty);
  const { manifold, isFlat, start, x, distance } = layout;
  const { actives: onBounds = [], ...bounds } = layout.hasBounds ? drawBounds(draw, layout) : {};
  const { actives, constraints } = drawConstraints(draw, layout, onBounds);
  const multiplier = drawMultiplier(draw, difficulty);
  const isScaled = (i: number) => difficulty === 'scaled constraints' && (!i || draw.pick(`scales ${i}`, [0, 1]));
  const factors = constraints.map((_, i) => (isScaled(i) ? drawRound(draw, `scale ${i}`, 1e-6, 1e6) : 1));
  const factor = difficulty === 'scaled objective' ? drawRound(draw, 'objective scale', 1e-6, 1e8) : 1;
  const flatness = difficulty === 'flat objective' && draw.pick('flatness', [1e-6, 1e-4, 1e-6, 1e-5]);
  const objective = times(flatness || factor, drawObjective(draw.within('f'), layout, actives, multiplier));

  const { solved } = DIFFICULTIES[difficulty];
  const isMild = [factor, ...factors].every((each) => Math.max(each, 1 / each) <= MILD.factor);
  const isFairStart = start !== 'near the boundary' && (start !== 'far' || (isFlat && distance <= MILD.distance));
  const isSolved = solved === 'anywhere' || (solved === 'if flat' && isFlat && (multiplier ?? 0) <= MILD.multiplier);
  const truth =
    difficulty === 'no minimum' ? 'unbounded' : difficulty === 'no feasible point' ? 'infeasible' : 'solvable';
  // Whole Hessians of many coordinates would take a port most of its time to read.
  const mayCall = can.callbacks && difficulty !== 'many coordinates';
  return {
    problem: { manifold, objective, constraints: constraints.map((g, i) => times(factors[i], g)), ...bounds },
    x,
    tolerance: flatness ? tidyNumber(flatness / 100) : draw.pick('tolerance', [1e-8, 1e-8, 1e-8, 1e-6, 1e-10]),
    maxIterations: BUDGET,
    callbacks: mayCall ? draw.pick('callbacks', ['none', 'all', 'all', 'objective'] as const) : 'none',
    truth,
    solution: truth === 'solvable' ? site.centre : undefined,
    mustSolve: isSolved && isMild && isFairStart,
    classes: classesOf(constraints, layout),
  };
}

/** Up to 100 coordinates. A function of a subspace has a term for each entry of its projector, so those stay smaller. */
function drawMany(draw: Draw, family: ManifoldFamily): ManifoldSpec | undefined {
  const fits = (manifold?: ManifoldSpec): boolean =>
    !manifold || ambientSize(manifold) <= (factorsOf(manifold).some(({ spec }) => factsOf(spec).isSubspace) ? 30 : 100);
  const wanted = draw.structure('coordinates', [8, 20, 50, 100]);
  return [wanted, 0.8 * wanted, 20].map((size) => drawLargeManifold(draw, family, size)).find(fits);
}

export function drawSite(draw: Draw, family: ManifoldFamily, difficulty: Difficulty, room = 3): Site {
  const manifold = (difficulty === 'many coordinates' && drawMany(draw, family)) || drawManifold(draw, family, room);
  // At the simplest point of a curved manifold the axes are exact, and rounding does not lead off a saddle.
  const centre = drawPoint(difficulty === 'saddle' ? new Draw() : draw, manifold, 'mild');
  const shift = difficulty === 'distant solution' && draw.pick('sign', [1, -1]) * drawRound(draw, 'shift', 100, 2e4);
  return siteAt(manifold, shift ? tidy(centre.map((entry) => entry + shift)) : centre);
}

/** @param more Difficulties to draw beyond their usual weight. */
export function drawPlanted(draw: Draw, family: ManifoldFamily, can: Abilities, more: Difficulty[] = []): Planted {
  const [flat, constraint] = [family.kind === 'euclidean', can.inequalities || can.equalities];
  const slack = can.inequalities || (flat && can.bounds);
  const has = { ...can, flat, constraint, slack, active: constraint || slack, conflict: constraint && can.anyStart };
  const usual = Object.entries(DIFFICULTIES).flatMap(([name, { weight, needs }]) =>
    needs && !has[needs] ? [] : Array<Difficulty>(weight).fill(name as Difficulty),
  );
  const [, own] = draw.branch('difficulty', [...usual, ...more]);
  // As structure, it is kept when shrinking draws a smaller problem afresh.
  const difficulty = draw.structure('difficulty', [...usual, ...more]);
  return plantAt(own, drawSite(own, family, difficulty), can, difficulty);
}
