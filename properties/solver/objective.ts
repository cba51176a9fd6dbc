// An objective that is stationary at the planted solution, once the active constraints have their multipliers.
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialGradient, polynomialValue } from '../../src/functions/polynomial.ts';
import { addScaled, dot, norm } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { constant, multiplied, scaled, summed } from '../cases/polynomials.ts';
import { roundTo } from '../cases/round.ts';
import { DIFFICULTIES } from './classes.ts';
import type { Active } from './constraints.ts';
import { composed, plus, type Formula } from './formula.ts';
import { drawRound, linearAlong, risingToStart, type Layout } from './layout.ts';

/** A power of a longer polynomial would have thousands of terms to send. */
const MOST_TERMS = 1000;

const power = (p: Polynomial, exponent: number): Polynomial =>
  p.length ** exponent > MOST_TERMS ? [] : summed(multiplied(...Array<Polynomial>(exponent).fill(p)));

/** A linear function that is zero at the solution and, at the start, from 0 to 2. */
function drawCoordinate(draw: Draw, layout: Layout): Polynomial {
  const { axes, x } = layout;
  if (axes.length === 0) return constant(0);
  const [own, other] = ['axis', 'other axis'].map((name) => axes[draw.index(name, axes.length)]);
  const along = own === other ? own : addScaled(own, draw.pick('mix', [1, -1]), other);
  const t = risingToStart(layout, linearAlong(layout, along));
  return scaled(roundTo(1, 2 / Math.max(2, polynomialValue(t, x)), 'down'), t);
}

/** A further term, with no slope at the solution. With the bowl it has a lower bound, unless there is no minimum. */
function drawTerm(draw: Draw, layout: Layout): Polynomial | Formula {
  const { difficulty, escape } = layout;
  if (escape) {
    const s = scaled(draw.pick('side', [-1, 1]), linearAlong(layout, escape));
    if (difficulty === 'no minimum') return summed(s, draw.pick('cubic', [false, true]) ? power(s, 3) : []);
    const [depth, quartic] = [draw.pick('depth', [1.5, 0, 5]) / dot(escape, escape), power(s, 4)];
    return quartic.length > 0 ? summed(scaled(-depth, power(s, 2)), quartic) : [];
  }
  const t = drawCoordinate(draw, layout);
  if (difficulty === 'not polynomial') {
    if (draw.pick('exponential', [true, false])) return composed(1, 'exp', t, scaled(-1, t));
    return composed(5, 'sqrt', summed(constant(1), power(t, 2)));
  }
  if (difficulty === 'not defined everywhere') {
    // The edge of the domain lies this far beyond the solution, and the slope towards it makes a first step cross it.
    const [edge, slope] = [draw.pick('edge', [1, 0.1, 0.01]), draw.pick('slope', [10, 1, 100])];
    const [outer, weight] = draw.pick('root', [false, true]) ? (['sqrt', -2] as const) : (['log', -1] as const);
    return composed(weight * slope * edge, outer, summed(constant(1), scaled(1 / edge, t)), scaled(slope, t));
  }
  // Multiplied out, a fourth power far from the origin would have no digits left.
  if (difficulty === 'distant solution') return [];
  if (difficulty !== 'not convex') return draw.pick('quartic', [false, false, true]) ? power(t, 4) : [];
  const shape = draw.pick('shape', ['convex', 'two wells', 'valley', 'waves']);
  if (shape === 'waves' && layout.can.callbacks) return composed(-3, 'cos', scaled(3, t));
  const across = shape === 'valley' ? drawCoordinate(draw.within('across'), layout) : scaled(1.5, t);
  const steepness = shape === 'convex' ? 0 : draw.pick('steepness', [10, 100]);
  return scaled(steepness, power(summed(across, scaled(-1, power(t, 2))), 2));
}

/** Σ y·normal. The first multiplier has the size that is given. */
function drawSlope(draw: Draw, layout: Layout, actives: readonly Active[], size?: number): Polynomial {
  const { difficulty, isFlat, radius, centre } = layout;
  const parts = actives.map(({ normal, hasEitherSign }, i) => {
    const y = draw.pick(`y ${i}`, difficulty === 'degenerate' ? [0, 1, 2] : [1, 2, 0.5, 3]);
    const isSized = size !== undefined && (i === 0 || draw.pick(`sized ${i}`, [false, true]));
    return scaled((hasEitherSign ? draw.pick(`sign ${i}`, [1, -1]) : 1) * (isSized ? size : y), normal);
  });
  const slope = summed(...parts);
  if (isFlat || DIFFICULTIES[difficulty].solved !== 'anywhere') return slope;
  // Then even the minimum without constraints is within a quarter of the radius, and no penalty leads a run away.
  return scaled(roundTo(1, 1 / Math.max(1, (2 * norm(polynomialGradient(slope, centre))) / radius), 'down'), slope);
}

export function drawObjective(draw: Draw, layout: Layout, actives: readonly Active[], multiplier?: number): Formula {
  const { difficulty, bowl, outward, isFlat } = layout;
  const slope = drawSlope(draw, layout, actives, multiplier);
  if (difficulty === 'linear objective') return { polynomial: slope };
  if (difficulty === 'no objective') return { polynomial: constant(0) };
  const [isStiff, isHigh] = [difficulty === 'ill conditioned', difficulty === 'large constant'];
  const stiffness = isStiff ? drawRound(draw, 'conditioning', 1e2, 1e8) : draw.pick('stiffness', [0, 1, 3]);
  const level = isHigh ? drawRound(draw, 'constant', 1e3, 2e6) : draw.pick('level', [0, 0, 1, 5]);
  const term = drawTerm(draw.within('term'), layout);
  return plus(
    Array.isArray(term) ? { polynomial: term } : term,
    scaled(difficulty === 'saddle' ? 1 : draw.pick('curvature', [1, 2, isFlat ? 0.5 : 3]), bowl),
    scaled(stiffness, power(drawCoordinate(draw.within('stiff'), layout), 2)),
    scaled(isFlat ? 0 : draw.pick('pull', [0, 0.2, -0.2]), outward),
    constant(draw.pick('sign', [1, -1]) * level),
    slope,
  );
}
