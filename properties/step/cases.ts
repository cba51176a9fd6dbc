import { Subproblem } from '../../oracles/step/subproblem.ts';
import { multiply, symmetricPart, toRows } from '../../src/linalg/matrix.ts';
import { maxAbs, norm, scale, zeros, type Vector } from '../../src/linalg/vector.ts';
import { drawRotation, withSpectrum } from '../../src/registry/draws.ts';
import { LEAST, type Draw } from '../cases/draw.ts';
import { roundTo, tidy } from '../cases/round.ts';
import type { Requests } from '../subject/subject.ts';

export type SubproblemCase = Omit<Requests['step'], 'solver' | 'P'>;

/** Reshapes eigenvalues, and c's components along the eigenvectors, in place. */
type Shaper = (values: Vector, slopes: Vector, draw: Draw) => void;

const definite: Shaper = (values) => values.forEach((value, k) => (values[k] = Math.abs(value) || 1));

/** Makes the first `count` eigenvalues the least, and negative, with c orthogonal to their eigenvectors. */
const hard =
  (count: number): Shaper =>
  (values, slopes, draw) => {
    const least = Math.min(0, ...values.subarray(count)) - draw.pick('gap', [1, 2, 0.5, 0.01]);
    values.fill(least, 0, count);
    slopes.fill(0, 0, Math.min(count, slopes.length - 1));
  };

const SHAPES: Record<string, Shaper> = {
  any: () => {},
  definite,
  hard: hard(1),
  'hard and repeated': hard(2),
  'nearly hard'(values, slopes, draw) {
    hard(1)(values, slopes, draw);
    slopes[0] = draw.magnitude('leak', LEAST, 0.1);
  },
  repeated(values, slopes, draw) {
    hard(2)(values, zeros(slopes.length), draw);
  },
  'nearly repeated'(values, slopes, draw) {
    hard(2)(values, draw.pick('hard', [false, true]) ? slopes : zeros(slopes.length), draw);
    values[Math.min(1, values.length - 1)] += draw.magnitude('split', LEAST, 0.1);
  },
  'nearly singular'(values, slopes, draw) {
    definite(values, slopes, draw);
    values[0] = draw.magnitude('depth', LEAST, 0.1);
  },
  'nearly stationary'(_, slopes, draw) {
    if (maxAbs(slopes) === 0) slopes[0] = 1;
    slopes.set(scale(draw.magnitude('slope', LEAST, 0.1), slopes));
  },
  singular(values, slopes, draw) {
    definite(values, slopes, draw);
    values[0] = 0;
    if (draw.pick('consistent', [true, false])) slopes[0] = 0;
  },
  // Conjugate gradients need several iterations only when the eigenvalues are spread out.
  spread(values, slopes, draw) {
    const ratio = draw.pick('ratio', [2, 3, 10, 100]);
    values.forEach((_, k) => (values[k] = Math.min(1e6, ratio ** k)));
    slopes.forEach((slope, k) => (slopes[k] = slope || 1));
  },
  'barely indefinite'(values, slopes, draw) {
    definite(values, slopes, draw);
    values[0] = -draw.magnitude('depth', LEAST, 0.1);
    slopes[0] *= -values[0];
  },
  flat: (values) => values.fill(0),
};

const SHAPE_NAMES = ['dense', 'dense', 'definite', 'hard', 'spread', 'spread', 'spread', ...Object.keys(SHAPES)];

function drawModel(from: Draw, n: number): { matrix: Vector; c: Vector } {
  const [shape, draw] = from.branch('shape', ['any', ...SHAPE_NAMES]);
  const slopes = draw.numbers('c', n);
  const values = draw.numbers('eigenvalue', n);
  if (shape !== 'dense') SHAPES[shape](values, slopes, draw);
  if (maxAbs(slopes) === 0) slopes[n - 1] = 1;
  if (shape === 'dense') return { matrix: symmetricPart(scale(2, draw.numbers('H', n, n)), n), c: slopes };
  const q = drawRotation(draw, n);
  return { matrix: withSpectrum(q, values), c: multiply(q, slopes, n) };
}

/** A round radius, or one just either side of a length at which the answer changes its form. */
function drawRadius(draw: Draw, H: number[][], c: number[]): number {
  const radius = draw.pick('radius', [1, 2, 10, 0.5, 0.1, 5, 100, 0.01]);
  const [near, own] = draw.branch('near', ['nothing', 'nothing', 'nothing', 'cauchy', 'optimum'] as const);
  if (near === 'nothing' || norm(c) === 0) return radius;
  const { length } = Subproblem.sent({ H, c, radius }, 0)[near]();
  const digits = own.pick('digits', [1, 2, 3, 1, 2, 3, 5, 7, 9, 11, 13]);
  return roundTo(digits, length, own.pick('side', ['down', 'up'] as const));
}

/** Their places in a stream. They are few, because the oracle's cost is cubic in the size. */
const LARGE_CASES = [40, 80, 120];

/** Mostly small, so that a failure can be checked by hand: each size once, and then the commoner ones six times more. */
const DIMENSIONS = [[1, 2, 3, 4, 5, 6, 7, 8, 12, 32], ...Array<number[]>(6).fill([1, 2, 2, 3, 3, 4, 5, 6, 8])].flat();

/** A trust-region subproblem, scaled in value and in length. c is zero only when asked. */
export function drawSubproblem(draw: Draw, gradient: 'zero' | 'non-zero'): SubproblemCase {
  const n = draw.large(LARGE_CASES) ?? draw.structure('n', DIMENSIONS);
  const model = drawModel(draw, n);
  const c = gradient === 'zero' ? zeros(n) : model.c;
  const radius = drawRadius(draw, toRows(model.matrix, n), [...c]);
  return rescaled(draw, model.matrix, c, radius);
}

/** A hard case whatever it shrinks to: c misses the least eigenvectors, and the rest of the step falls short of Δ. */
export function drawHardCase(draw: Draw): SubproblemCase {
  const multiplicity = 1 + draw.size('multiplicity', 1);
  const n = multiplicity + 1 + draw.size('n', 4);
  const least = -draw.pick('least', [1, 2, 0.1, 20]);
  const values = draw.numbers('eigenvalue', n).map((value, k) => (k < multiplicity ? least : Math.abs(value) || 1));
  const slopes = draw.numbers('c', n).fill(0, 0, multiplicity);
  if (maxAbs(slopes) === 0) slopes[n - 1] = 1;
  const regularPart = norm(slopes.map((slope, k) => (k < multiplicity ? 0 : slope / (values[k] - least))));
  const q = drawRotation(draw, n);
  const radius = roundTo(1, regularPart * draw.pick('room', [2, 1.1, 10]), 'up');
  return rescaled(draw, withSpectrum(q, values), multiply(q, slopes, n), radius);
}

function rescaled(draw: Draw, matrix: Vector, c: Vector, radius: number): SubproblemCase {
  const [value, length] = [draw.scaleAtTimes('value scale'), draw.scaleAtTimes('length scale')];
  return {
    H: toRows(tidy(scale(value, matrix)), c.length),
    c: tidy(scale(value * length, c)),
    radius: tidy([length * radius])[0],
  };
}
