// The first choices of a planted problem: what holds each axis at the solution, and where the start lies.
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { addScaled, combine, norm, scale, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { scaled, summed } from '../cases/polynomials.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { DIFFICULTIES, STARTS, type Difficulty } from './classes.ts';
import type { Abilities } from './planted.ts';
import type { Site } from '../cases/site.ts';

type Role = 'free' | 'inequality' | 'equality' | 'bound' | 'equal bounds';

interface Outline extends Site {
  readonly can: Abilities;
  readonly difficulty: Difficulty;
  readonly start: (typeof STARTS)[number];
  readonly hasBounds: boolean;
  /** The start is the solution and the centre of every constraint, so that only the multipliers have to move. */
  readonly isCentred: boolean;
}

export interface Layout extends Outline {
  /** For each of the axes, which leave out `escape`. An active constraint has its own, and leans only on later ones. */
  readonly roles: readonly Role[];
  /** The axis that leads out of a saddle, or down for ever. */
  readonly escape?: Vector;
  readonly x: number[];
  /** How far each coordinate of the start is from the solution, roughly. */
  readonly distance: number;
  /** The squared distance from the solution, without an axis along which there is no minimum. */
  readonly bowl: Polynomial;
}

export const linearAlong = ({ chart }: Site, a: Numbers): Polynomial => chart.linear(tidy(a));

/** The function or its negative, whichever is not negative at the start. */
export const risingToStart = ({ x }: Layout, p: Polynomial): Polynomial =>
  polynomialValue(p, x) < 0 ? scaled(-1, p) : p;

/** With one digit, as a case to check by hand needs, and within what single precision can hold. */
export function drawRound(draw: Draw, name: string, least: number, most: number): number {
  const high = draw.setting.isSingle ? Math.min(most, Math.max(least, 100)) : most;
  return roundTo(1, draw.magnitude(name, least, high, 0.01), 'down');
}

function drawRoles(draw: Draw, count: number, { can, difficulty, start, hasBounds, isCentred }: Outline): Role[] {
  // Beside a constraint that comes into play, a flat objective would be badly scaled.
  if (difficulty === 'flat objective' || isCentred) return Array<Role>(count).fill('free');
  const mayBeActive = can.inequalities && (can.anyStart || start !== 'at the solution');
  const many = difficulty === 'many coordinates' ? Math.ceil(count / 10) : 1;
  const copies = (role: Role, most: number): Role[] => Array(many * draw.size(role, Math.min(most, count))).fill(role);
  const held = can.equalities && draw.pick('has equalities', [false, true, true]) ? copies('equality', 2) : [];
  if (can.equalities && difficulty === 'curved equalities' && held.length === 0) held.push('equality');
  if (mayBeActive) held.push(...copies('inequality', 3));
  if (held.length === 0 && ['active', 'constraint'].includes(`${DIFFICULTIES[difficulty].needs}`))
    held.push(mayBeActive ? 'inequality' : can.equalities ? 'equality' : hasBounds ? 'bound' : 'free');
  const bounded = ['free', 'free', 'free', 'free', 'bound', 'bound', 'bound', 'equal bounds'] as const;
  return Array.from({ length: count }, (_, k) => held[k] ?? (hasBounds ? draw.pick(`role ${k}`, bounded) : 'free'));
}

function drawOutline(draw: Draw, site: Site, can: Abilities, difficulty: Difficulty): Outline {
  const isPossible = {
    inside: true,
    outside: can.anyStart && can.inequalities,
    'on the boundary': (can.anyStart && can.inequalities) || can.bounds,
    'at the solution': difficulty === 'none' || difficulty === 'saddle',
    far: !site.needsBall,
    'near the boundary': can.inequalities || can.bounds,
  };
  const wanted = draw.structure('start', [...STARTS, ...STARTS.slice(0, 4), STARTS[0]]);
  const start = isPossible[wanted] && difficulty !== 'flat objective' ? wanted : 'inside';
  const isCentred = start === 'at the solution' && draw.pick('centred', [true, false, false]);
  const hasNoOthers = !can.inequalities && !can.equalities;
  const hasBounds = site.isFlat && can.bounds && draw.pick('has bounds', [false, true, true, hasNoOthers, hasNoOthers]);
  return { ...site, can, difficulty, start, isCentred, hasBounds: hasBounds && (hasNoOthers || !isCentred) };
}

export function drawLayout(draw: Draw, site: Site, can: Abilities, difficulty: Difficulty): Layout {
  const outline = drawOutline(draw, site, can, difficulty);
  const { start, centre, chart } = outline;
  const first = draw.index('first axis', site.axes.length);
  const axes = [...site.axes.slice(first), ...site.axes.slice(0, first)];
  // Negative curvature between two axes does not show on the Hessian's diagonal.
  if (
    difficulty === 'saddle' &&
    axes.length > 1 &&
    !outline.hasBounds &&
    draw.pick('between axes', [false, true, true])
  )
    axes.splice(-2, 2, ...[-1, 1].map((sign) => addScaled(axes[axes.length - 2], sign, axes[axes.length - 1])));
  const escape = difficulty === 'saddle' || difficulty === 'no minimum' ? axes.pop() : undefined;
  const roles = drawRoles(draw, axes.length, outline);

  const weights = roles.map((role, k) => {
    const staysOnBound = role === 'bound' && start === 'on the boundary' && draw.pick(`stays ${k}`, [false, true]);
    return role === 'equal bounds' || staysOnBound ? 0 : draw.pick(`heading ${k}`, [1, -1, 2, -2, 0.5, -0.5]);
  });
  const heading = combine(centre.length, axes, weights);
  const flat = () => (start === 'far' ? drawRound(draw, 'distance', 10, 1e4) : draw.pick('reach', [1, 3, 0.2]));
  // Two and a half radians lead most of the way round a sphere.
  const curved = roundTo(1, ((start === 'far' ? 2.5 : 0.5) * site.radius) / (norm(heading) || 1), 'down');
  const distance = start === 'at the solution' ? 0 : site.isFlat ? flat() : curved;

  const kept = chart.squaredDistance.filter(([, ...indices]) => !indices.some((k) => escape?.[k]));
  const bowl = difficulty === 'no minimum' ? summed(kept, [[-polynomialValue(kept, centre)]]) : chart.squaredDistance;
  return { ...outline, axes, roles, escape, x: site.walk(scale(distance, heading)), distance, bowl };
}
