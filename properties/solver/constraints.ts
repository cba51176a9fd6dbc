// Constraints and bounds that hold at the planted solution, and that put the start where the layout wants it.
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { addScaled } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { constant, multiplied, scaled, summed } from '../cases/polynomials.ts';
import { roundTo, tidyNumber } from '../cases/round.ts';
import { composed, plus, times, type Formula } from './formula.ts';
import { drawRound, linearAlong, risingToStart, type Layout } from './layout.ts';

/** A constraint or a bound that is zero at the solution. The objective's gradient there is made of their normals. */
export interface Active {
  readonly normal: Polynomial;
  readonly hasEitherSign?: boolean;
  /** A bound has none. */
  readonly g?: Formula;
}

/** Whether the function tells the start from the solution. The tenth is free. */
const isClear = ({ x, distance }: Layout, p: Polynomial): boolean =>
  distance > 0 && Math.abs(polynomialValue(p, x)) > distance / 10;

/** Its own axis, and half as much again of the later ones at most, so that the normals are far from dependent. */
function drawNormal(draw: Draw, layout: Layout, k: number): Polynomial {
  const [own, ...later] = layout.axes.slice(k);
  const leaning = later.slice(draw.index('from', later.length || 1)).slice(0, draw.pick('leans on', [0, 1, 1, 2, 5]));
  const lean = draw.pick('lean', [1, -1]) * roundTo(1, 0.5 / (leaning.length || 1), 'down');
  const direction = leaning.reduce((total, axis) => addScaled(total, lean, axis), own);
  const isKept = layout.distance === 0 || isClear(layout, linearAlong(layout, direction));
  return risingToStart(layout, linearAlong(layout, isKept ? direction : own));
}

/** How an active constraint may curve, by the problem's difficulty. Only an inequality that curves inward is convex. */
function bendsOf({ difficulty }: Layout, isEquality?: boolean): number[] {
  if (difficulty === 'not convex') return [0, -0.5, 0.5, -2];
  // With multipliers of 3 at most, this leaves the Hessian of L positive definite.
  if (difficulty === 'curved equalities' && isEquality) return [0.05, -0.05];
  return isEquality || difficulty === 'large multipliers' ? [0] : [0, 0.5, 0.2];
}

function drawActive(draw: Draw, layout: Layout, k: number): Active[] {
  const { difficulty, start, can, bowl, x, escape } = layout;
  const equality = layout.roles[k] === 'equality' || undefined;
  const rising = drawNormal(draw, layout, k);
  const isInside = !equality && start !== 'outside' && start !== 'at the solution';
  if (isInside && !isClear(layout, rising) && !can.anyStart) return [];
  const isLogarithm = difficulty === 'not defined everywhere' && draw.pick('logarithm', [false, true]);
  const normal = isInside || isLogarithm || draw.pick('holds', [false, false, true]) ? rising : scaled(-1, rising);
  const active = (g: Formula): Active[] => [{ normal, hasEitherSign: equality, g: { ...g, equality } }];
  const edge = isLogarithm && draw.pick('edge', [1, 0.1, 0.1]);
  if (edge) return active(composed(edge, 'log', summed(scaled(1 / edge, normal), constant(1))));
  // The constraint's curvature alone then makes a saddle.
  const away =
    difficulty === 'saddle' && escape && draw.pick('bends away', [false, true]) && linearAlong(layout, escape);
  if (away) return active({ polynomial: summed(normal, scaled(10, multiplied(away, away))) });
  const most = isInside ? roundTo(1, polynomialValue(normal, x) / polynomialValue(bowl, x) / 2 || 0, 'down') : Infinity;
  const bend = Math.min(most, draw.pick('bend', bendsOf(layout, equality)));
  return active({ polynomial: summed(normal, scaled(-bend, bowl)) });
}

/** The start's slack in a constraint or a bound that is to pass through it or near it. */
const drawContact = (draw: Draw, { start }: Layout): number | undefined =>
  start === 'near the boundary' ? drawRound(draw, 'contact', 1e-10, 0.01) : start === 'on the boundary' ? 0 : undefined;

function drawSlack(draw: Draw, { difficulty }: Layout): number {
  if (difficulty === 'distant constraint') return drawRound(draw, 'distant', 1e3, 1e12);
  return difficulty === 'flat objective' ? 100 : draw.pick('slack', [1, 0.5, 3]);
}

/** A half-space, a ball, or the far side of a two-sided constraint. */
function drawInactive(draw: Draw, layout: Layout, actives: readonly Active[], isFirst: boolean): Polynomial {
  const { axes, bowl, x, start, can, isCentred } = layout;
  const shape = axes.length === 0 || isCentred ? 'ball' : draw.pick('shape', ['plane', 'ball', 'other side', 'plane']);
  const paired = shape === 'other side' ? actives.find(({ g }) => g && !g.equality)?.normal : undefined;
  const plane = (): Polynomial => paired ?? drawNormal(draw, layout, draw.index('axis', axes.length));
  const falling = scaled(-1, shape === 'ball' ? bowl : risingToStart(layout, plane()));
  const contact = isFirst && (can.anyStart || start !== 'on the boundary') ? drawContact(draw, layout) : undefined;
  if (contact !== undefined && isClear(layout, falling))
    return [...summed(falling, constant(-polynomialValue(falling, x))), ...(contact ? constant(contact) : [])];
  const g = shape === 'plane' && draw.pick('behind', [false, true]) ? scaled(-1, falling) : falling;
  const room = start === 'outside' ? 0 : roundTo(1, Math.max(0, tidyNumber(-polynomialValue(g, x), 100)), 'up');
  return summed(g, constant(room + drawSlack(draw, layout)));
}

export function drawBounds(draw: Draw, layout: Layout) {
  const { centre, axes, roles, x } = layout;
  const [lower, upper] = [0, 1].map(() => x.map((): number | null => null));
  const actives = axes.flatMap((axis, k): Active[] => {
    const [own, i, isFixed] = [draw.within(`bound ${k}`), axis.indexOf(1), roles[k] === 'equal bounds'];
    const side = Math.sign(x[i] - centre[i]) || own.pick('side', [1, -1]);
    const [behind, ahead] = side > 0 ? [lower, upper] : [upper, lower];
    const gap = (x[i] === centre[i] ? undefined : drawContact(own, layout)) ?? drawSlack(own, layout);
    if (own.pick('ahead', [false, true, true])) ahead[i] = gap ? tidyNumber(x[i] + side * gap) : x[i];
    if (own.pick('behind', [false, true])) behind[i] = tidyNumber(centre[i] - side * drawSlack(own, layout));
    if (isFixed) ahead[i] = centre[i];
    else if (roles[k] !== 'bound') return [];
    behind[i] = centre[i];
    return [{ normal: scaled(side, linearAlong(layout, axis)), hasEitherSign: isFixed }];
  });
  return { lower, upper, actives };
}

/** Constraints that add nothing to the active ones, and make their gradients dependent. */
function drawDependent(draw: Draw, { can, x }: Layout, actives: readonly Active[]): Formula[] {
  const [first, second = first] = actives.flatMap(({ g }) => g ?? []);
  const kind = draw.pick('dependent', ['repeated', 'none', 'multiples', 'sum', 'opposite', 'constant']);
  const mayTouch = can.inequalities && can.anyStart;
  if (kind === 'constant') return can.inequalities ? [{ polynomial: constant(mayTouch ? 0 : 1) }] : [];
  if (!first) return actives[0] && mayTouch ? [{ polynomial: actives[0].normal }] : [];
  if (kind === 'opposite' && can.anyStart) return [times(-1, first)];
  if (kind === 'sum' && first.equality === second.equality) return [plus(first, second.polynomial)];
  // There are then more of them than coordinates.
  if (kind === 'multiples') return x.map((_, k) => times(k + 2, first));
  return kind === 'none' ? [] : [second];
}

/** Constraints that no point satisfies. */
function drawConflict(draw: Draw, layout: Layout, actives: readonly Active[]): Formula[] {
  const { can, bowl, axes } = layout;
  const equality = (can.equalities && (!can.inequalities || draw.pick('equal', [false, false, true]))) || undefined;
  const kind = draw.pick('conflict', ['planes', 'empty ball', 'ball and plane', 'bound']);
  const held = kind === 'empty ball' ? bowl : kind === 'bound' ? actives.find(({ g }) => !g)?.normal : undefined;
  const positive = held ?? linearAlong(layout, axes[0]);
  const negative = summed(scaled(-1, positive), constant(-draw.pick('gap', [1, 0.1, 0.01, 10])));
  const all = held ? [negative] : [summed(positive, kind === 'ball and plane' ? scaled(-1, bowl) : []), negative];
  return all.map((polynomial) => ({ polynomial, equality }));
}

export function drawConstraints(draw: Draw, layout: Layout, bounds: readonly Active[]) {
  const { roles, can, difficulty, start, bowl, hasBounds, isCentred } = layout;
  const own = roles.flatMap((role, k) => (/equality/.test(role) ? drawActive(draw.within(`g ${k}`), layout, k) : []));
  const actives = [...own, ...bounds];
  const least = Number(difficulty === 'distant constraint' || isCentred || (start.endsWith('boundary') && !hasBounds));
  const count = Math.max(least, draw.size('inactive', 3)) * (difficulty === 'many coordinates' ? 5 : 1);
  const constraints = own.map(({ g }) => g as Formula);
  for (let i = 0; can.inequalities && i < count; i++)
    constraints.push({ polynomial: drawInactive(draw.within(`inactive ${i}`), layout, actives, i === 0) });
  if (difficulty === 'degenerate') constraints.push(...drawDependent(draw, layout, actives));
  if (difficulty === 'no feasible point') constraints.push(...drawConflict(draw, layout, actives));
  if (layout.needsBall && constraints.some(({ equality }) => !equality))
    constraints.push({ polynomial: summed(constant(layout.radius ** 2), scaled(-1, bowl)) });
  // Solvers sort constraints by type, and must then put the multipliers back in order.
  const placed = constraints.map((g, i) => ({ g, place: draw.pick(`place ${i}`, [0, 1, 2]) }));
  return { actives, constraints: placed.sort((a, b) => a.place - b.place).map(({ g }) => g) };
}
