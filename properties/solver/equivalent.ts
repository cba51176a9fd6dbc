// The same problem, stated in another way.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry, type Factor } from '../../oracles/geometry/geometry.ts';
import { DEPENDENT } from '../../oracles/measure/tolerance.ts';
import type { Polynomial } from '../../src/formats/problem.ts';
import { identity, multiply, timesTranspose } from '../../src/linalg/matrix.ts';
import { add, combine, dot, padded, partsOf, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { shapeOf } from '../../src/registry/index.ts';
import { chartAt } from '../cases/chart.ts';
import type { Draw } from '../cases/draw.ts';
import { constant, multiplied, scaled, summed } from '../cases/polynomials.ts';
import { tidy } from '../cases/round.ts';
import { drawPoint } from '../geometry/cases.ts';
import { codeOf, plus, type Formula } from './formula.ts';
import { isOwn } from '../own/cases.ts';
import type { Abilities, Planted } from './planted.ts';

type Motion = (a: Vector) => Vector;

/** Whether the map takes a point of no special kind to the manifold, and an orthonormal basis there to another. */
function isIsometry(move: Motion, { spec }: Factor, x: Vector): boolean {
  const geometry = new Geometry(spec);
  const there = geometry.defect(move(x)) < DEPENDENT && Frame.at(geometry, move(x), false);
  return there ? new Frame(geometry, x).basis.every((v) => Math.abs(there.length(move(v)) - 1) < DEPENDENT) : false;
}

const reversal: Motion = (a) => a.toReversed();

/** A turn of a matrix's last two rows, and the same with its last two columns. */
function turnsOf({ spec }: Factor): Motion[] {
  const [n, p] = shapeOf(spec);
  if (n < 2) return [];
  const turn = identity(n);
  turn.set([0.6, -0.8], n * n - n - 2);
  turn.set([0.8, 0.6], n * n - 2);
  const left: Motion = (a) => multiply(turn, a, n);
  return n === p ? [left, (a) => timesTranspose(left(a), turn, n)] : [left];
}

/** The problem in the variables Q·x + shift, where Q moves each factor by the first candidate that is an isometry of it. */
function moved(draw: Draw, planted: Planted, candidates: (factor: Factor) => Motion[], shift = 0): Planted {
  if (isOwn(planted)) return planted;
  const { problem, x, solution = x } = planted;
  const { factors, size } = new Geometry(problem.manifold);
  const points = [x, drawPoint(draw.within('elsewhere'), problem.manifold, 'varied')];
  const images = factors.flatMap((factor) => {
    const move = candidates(factor).find((each) => points.every((z) => isIsometry(each, factor, factor.of(z))));
    const axes = partsOf(identity(factor.size), factor.size);
    return axes.map((axis) => padded(size, factor.offset, move?.(axis) ?? axis));
  });
  const shifts = x.map(() => shift);
  const forward = (z: Numbers): number[] => tidy(add(combine(size, images, z), shifts));
  const termsOf = (image: Vector): Polynomial => [...image].map((entry, j) => [entry, j]);
  const old = images.map((image) => summed(termsOf(image), constant(-dot(image, shifts))));
  const substituted = (terms: Polynomial): Polynomial =>
    summed(...terms.map(([a, ...indices]) => scaled(a, multiplied(...indices.map((k) => old[k])))));
  const restated = ({ polynomial, composed, equality }: Formula): Formula => ({
    polynomial: substituted(polynomial),
    composed: composed && { ...composed, inner: substituted(composed.inner) },
    equality,
  });
  const [objective, ...constraints] = [problem.objective, ...problem.constraints].map(restated);
  const result = { ...withProblem(planted, { objective, constraints }), x: forward(x), solution: forward(solution) };
  if (!problem.lower || !problem.upper) return result;
  // With bounds, Q only permutes the coordinates and changes their signs. The start keeps its exact place on them.
  const sources = x.map((_, j) => images.findIndex((image) => image[j] !== 0));
  const image = (list: readonly (number | null)[], j: number) =>
    list[sources[j]] === null ? null : images[sources[j]][j] * Number(list[sources[j]]) + shift;
  const side = (kept: typeof problem.lower, other: typeof kept) =>
    x.map((_, j) => image(images[sources[j]][j] > 0 ? kept : other, j));
  const bounds = { lower: side(problem.lower, problem.upper), upper: side(problem.upper, problem.lower) };
  return { ...withProblem(result, bounds), x: x.map((_, j) => Number(image(x, j))) };
}

const withProblem = (planted: Planted, changes: Partial<Planted['problem']>): Planted => ({
  ...planted,
  problem: { ...planted.problem, ...changes },
});

export function reordered(draw: Draw, planted: Planted): Planted {
  const other = draw.pick('variables', [false, true, true]) ? moved(draw, planted, () => [reversal]) : planted;
  return withProblem(other, { constraints: other.problem.constraints.toReversed() });
}

export function afterIsometry(draw: Draw, planted: Planted): Planted {
  const { manifold, lower } = planted.problem;
  const negation: Motion = (a) => a.map((entry) => -entry);
  const shift = manifold.kind === 'euclidean' ? draw.pick('translation', [0, 10, -10, 1]) : 0;
  return moved(draw, planted, (factor) => [...(lower ? [] : turnsOf(factor)), negation, reversal], shift);
}

/** Beyond this a constant's rounding may stop a line search short of the tolerance. */
const HARMLESS_CONSTANT = 1000;

export function withConstant(draw: Draw, planted: Planted): Planted {
  const added = draw.pick('sign', [1, -1]) * draw.pick('added', [100, 1000, draw.setting.isSingle ? 10 : 1e7]);
  const other = withProblem(planted, { objective: plus(planted.problem.objective, constant(added)) });
  return { ...other, mustSolve: planted.mustSolve && Math.abs(added) <= HARMLESS_CONSTANT };
}

export function withRedundant(draw: Draw, planted: Planted, can: Abilities): Planted {
  const { problem, x, solution = x } = planted;
  const { constraints } = problem;
  const inserted = (g: Formula) =>
    withProblem(planted, { constraints: constraints.toSpliced(draw.index('at', constraints.length + 1), 0, g) });
  const g = constraints[draw.index('repeated', constraints.length || 1)] as Formula | undefined;
  // The least change to a repeated equality leaves no feasible point, so there a solver may give up.
  if (g && (!can.inequalities || draw.pick('repeats', [true, false])))
    return { ...inserted(g), mustSolve: planted.mustSolve && !g.equality };
  if (!can.inequalities) return planted;
  const ball = { polynomial: scaled(-1, chartAt(problem.manifold, solution).squaredDistance) };
  return inserted(plus(ball, constant(draw.pick('room', [100, 1000]) - Math.floor(codeOf(ball).value(x)))));
}
