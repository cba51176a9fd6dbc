import type { KnownSolution } from '../../oracles/convergence/answer.ts';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import type { Polynomial, PolynomialProblem } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { addScaled, combine, dot, maxAbs, scale, subtract, unitVector, type Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { chartAt, type Chart } from '../cases/chart.ts';
import { Draw } from '../cases/draw.ts';
import { drawConstraint, drawFunction, problemOf } from '../cases/functions.ts';
import { constant, multiplied, scaled, summed } from '../cases/polynomials.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { siteAt, type Site } from '../cases/site.ts';
import { drawPoint } from '../geometry/cases.ts';

/** A problem with a strictly feasible start. */
export interface Posed {
  problem: PolynomialProblem;
  x: number[];
  y: number[];
  /** No step may be longer, on a manifold whose retractions are only defined locally. */
  radiusCap: number;
}

const ball = ({ squaredDistance }: Chart, radius: number): Polynomial =>
  summed(constant(radius ** 2), scaled(-1, squaredDistance));

/** Any objective and constraints: a run on it need not converge, but must follow the rules. */
export function drawFreeProblem(draw: Draw, manifold: ManifoldSpec, constrained = true): Posed {
  const x = drawPoint(draw, manifold, 'mild');
  const { chart, radius, needsBall, radiusCap } = siteAt(manifold, x);
  // With no ball to hold it, only a bowl keeps the run inside.
  if (needsBall && !constrained) return drawPlantedProblem(draw, manifold, false);
  const constraints = Array.from({ length: constrained ? draw.size('constraints', 4) : 0 }, (_, i) => {
    const own = draw.within(`g ${i}`);
    return drawConstraint(own, manifold, x, own.pick('slack', [1, 0.1, 3, 0.01]));
  });
  if (needsBall) constraints.push(ball(chart, radius));
  // A large constant shows a ratio whose regularisation is too coarse.
  const offset = draw.pick('offset', [0, 0, 0, 1000]);
  const objective = [...drawFunction(draw.within('f'), manifold), ...(offset ? constant(offset) : [])];
  const y = constraints.map((_, i) => draw.pick(`y ${i}`, [1, 1, 0.1, 5, 0.01, 50]));
  return { problem: problemOf(manifold, objective, constraints), x, y, radiusCap };
}

/** The point along `heading` that is furthest from the centre while well inside the ball and every constraint. */
function feasibleStart({ walk }: Site, heading: Vector, limits: Polynomial[], radius: number) {
  for (let length = roundTo(1, radius / 2 / Math.hypot(...heading), 'down'); ; length /= 2) {
    const x = walk(scale(length, heading));
    if (limits.every((g) => polynomialValue(g, x) > (length * radius) / 100)) return x;
  }
}

/** The square of a longer polynomial would have thousands of terms to send. */
const LONGEST_SQUARED = 64;

/** What makes a run hard on a solver's arithmetic, and leaves the solution where it is. */
export type Difficulty = 'near a boundary' | 'strong pull' | 'large offset' | 'ill conditioned';

/** From 10 up to the reciprocal of `least`. */
const drawLarge = (draw: Draw, name: string, least: number, leastInSingle: number): number =>
  roundTo(1, 1 / draw.magnitude(name, least, 0.1, leastInSingle), 'down');

/** A function that is constant on the manifold and steep off it: ‖x‖² where that is constant, and else a normal coordinate. */
function constantOn(geometry: Geometry): Polynomial {
  return geometry.factors.flatMap(({ facts, offset, size }) => {
    if (facts.cutTime) return Array.from({ length: size }, (_, i) => [1, offset + i, offset + i]);
    const normal =
      facts.mirror && size > 1 ? tidy(subtract(unitVector(size, 1), facts.mirror(unitVector(size, 1)))) : [];
    return normal.flatMap((weight, i) => (weight === 0 ? [] : [[weight, offset + i]]));
  });
}

/** A constraint that x satisfies by as little as 1e-12, and that the centre is well inside. */
function nearlyActive(draw: Draw, manifold: ManifoldSpec, x: number[], centre: number[]): Polynomial {
  const inward = new Frame(new Geometry(manifold), x).tangentPart(subtract(centre, x));
  const slope = chartAt(manifold, x).linear(tidy(scale(1 / maxAbs(inward), inward)));
  return [...slope, [draw.magnitude('slack', 1e-12, 1e-3, 1e-3)]];
}

/**
 * A problem built around a chosen KKT point, active set and curvature. In the features it is convex, so the point
 * is a global minimum, but for a small pull off the manifold that brings its curvature into play.
 */
export function drawPlantedProblem(
  draw: Draw,
  manifold: ManifoldSpec,
  constrained = true,
  difficulty?: Difficulty,
): Posed & { solution: KnownSolution & { x: number[]; y: number[] } } {
  const site = siteAt(manifold, drawPoint(draw, manifold, 'mild'));
  const { geometry, centre, chart, axes, outward, radius, needsBall, radiusCap } = site;
  const linear = (a: Vector): Polynomial => chart.linear(tidy(a));

  // Each normal leans towards the next axis only, so they are independent, and every axis leads inside.
  const active = Array.from({ length: constrained ? draw.size('active', Math.min(3, axes.length)) : 0 }, (_, i) => {
    const own = draw.within(`active ${i}`);
    const normal = linear(axes[i + 1] ? addScaled(axes[i], own.pick('lean', [0, 0.5]), axes[i + 1]) : axes[i]);
    const g = summed(normal, scaled(-own.pick('bend', [0, 0.5]), chart.squaredDistance));
    return { normal, g, y: own.pick('y', [1, 2, 0.5, 1, 2, 0]) };
  });
  const inactive = Array.from({ length: constrained ? draw.size('inactive', 3) : 0 }, (_, i) => {
    const own = draw.within(`inactive ${i}`);
    return summed(
      scaled(own.pick('sign', [1, -1]), linear(axes[own.index('axis', axes.length)])),
      constant(own.pick('slack', [1, 0.5, 3])),
    );
  });
  if (needsBall && active.length + inactive.length > 0) inactive.push(ball(chart, radius));

  const stiff = [linear(axes[axes.length - 1])].find(({ length }) => length <= LONGEST_SQUARED) ?? constant(0);
  const objective = summed(
    scaled(draw.pick('curvature', [1, 2, 5]), chart.squaredDistance),
    scaled(
      difficulty === 'ill conditioned' ? drawLarge(draw, 'softness', 1e-8, 0.01) : draw.pick('stiffness', [0, 1, 4]),
      multiplied(stiff, stiff),
    ),
    difficulty === 'strong pull' ? scaled(drawLarge(draw, 'slackness', 1e-3, 0.03), constantOn(geometry)) : [],
    difficulty === 'large offset' ? constant(drawLarge(draw, 'fineness', 1e-9, 0.01)) : [],
    scaled(draw.pick('pull', [0, 0.2, -0.2]), outward),
    ...active.map(({ normal, y }) => scaled(y, normal)),
  );
  const constraints = [...active.map(({ g }) => g), ...inactive];
  const weights = axes.map((_, k) => draw.pick(`heading ${k}`, [1, 2, 0.5]));
  const heading = combine(centre.length, axes, weights);
  // Without constraints only descent keeps the run inside, so it starts nearer.
  const x = feasibleStart(site, heading, constraints, constraints.length > 0 ? radius : radius / 3);
  if (constrained && difficulty === 'near a boundary') constraints.push(nearlyActive(draw, manifold, x, centre));
  const y = constraints.map((_, i) => active[i]?.y ?? 0);
  const solution = { x: centre, y, strictlyComplementary: active.every((constraint) => constraint.y > 0) };
  return { problem: problemOf(manifold, objective, constraints), x, y: constraints.map(() => 1), radiusCap, solution };
}

/**
 * A problem whose gradient has no component along one axis anywhere on the way to a saddle, exactly. Only a step
 * that uses negative curvature can leave it, and a ball then stops the descent.
 */
export function drawSaddleProblem(draw: Draw, manifold: ManifoldSpec): Posed & { saddle: number[]; muCap: number } {
  const saddle = drawPoint(new Draw(), manifold, 'mild');
  const { chart, axes, radius: room, radiusCap, walk } = siteAt(manifold, saddle);
  const radius = Math.min(0.5, room);
  const escape = axes[draw.index('escape', axes.length)];
  const sideways = chart.linear(tidy(escape));
  const depth = draw.pick('depth', [1, 3, 0.2]);
  const objective = [chart.squaredDistance, scaled(-(1 + depth) / dot(escape, escape), multiplied(sideways, sideways))];
  const constraints = [ball(chart, radius)];

  const startAlong = (axis: Vector): number[] => walk(scale(radius / 4, axis));
  const approaches = axes.filter((axis) => polynomialValue(sideways, startAlong(axis)) === 0);
  const approach = approaches[draw.index('approach', Math.max(1, approaches.length))] as Vector | undefined;
  if (approach && draw.pick('wall', [false, true])) {
    const bound = chart.linear(tidy(approach));
    objective.push(scaled(0.1, bound));
    constraints.push(bound);
  }
  const problem = problemOf(manifold, summed(...objective), constraints);
  // The ball's multiplier must never hide the saddle. With c = 0 and H ⪰ 0 the step is zero, and the method as
  // the paper states it, with no regularisation of the ratio, then rejects that step and keeps y for ever.
  const y = constraints.map((_, i) => (i === 0 ? depth / 4 : 1));
  const muCap = roundTo(1, (depth * radius ** 2) / 4, 'down');
  return { problem, x: approach ? startAlong(approach) : saddle, y, radiusCap, muCap, saddle };
}
