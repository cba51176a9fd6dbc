import type { FactorKind, FactorSpec, SpecOf } from '../../src/formats/manifold.ts';
import { symmetricEigen, singularSystem } from '../../src/linalg/decompositions.ts';
import {
  column,
  scaleColumns,
  skewPart,
  sliceColumns,
  symmetricPart,
  timesTranspose,
  transpose,
} from '../../src/linalg/matrix.ts';
import { concatenate, scale, tabulate, type Vector } from '../../src/linalg/vector.ts';
import type { Draw } from './draw.ts';
import { drawRotation, withSpectrum } from './rotation.ts';

/** `mild` points are well conditioned, for problems that must be solved with a wide margin. */
export type Conditioning = 'mild' | 'varied';

interface FactorGenerator<Spec> {
  /** Sizes at most `room` above the least that has a dimension. */
  spec(draw: Draw, room: number): Spec;
  point(draw: Draw, spec: Spec, conditioning: Conditioning): Vector;
  /** For a manifold that is a cone: the ambient distance from x to its edge. Its points can be scaled freely. */
  edge?(x: Vector, spec: Spec): number;
}

const MAGNITUDES = { mild: [1, 2, 1.5], varied: [1, 2, 0.5, 3, 10, 0.1] };
/** Hyperbolic cosines and sines that are short decimals. */
const BOOSTS = [
  [1, 0],
  [1.25, 0.75],
  [1.45, 1.05],
  [2.6, 2.4],
  [5.05, 4.95],
];

const magnitudes = (draw: Draw, count: number, conditioning: Conditioning): Vector =>
  tabulate(count, (k) => draw.pick(`magnitude ${k}`, MAGNITUDES[conditioning]));
const columns = (draw: Draw, n: number, p: number): Vector => sliceColumns(drawRotation(draw, n), n, 0, p);
const direction = (draw: Draw, n: number): Vector =>
  n === 1 ? tabulate(1, () => draw.pick('sign', [1, -1])) : column(drawRotation(draw, n), n, 0);

const sized =
  <Kind extends FactorKind>(kind: Kind, least: number) =>
  (draw: Draw, room: number) => ({ kind, n: least + draw.size('n', room) });
const squareRoom = (room: number): number => Math.max(1, room - 1);

const GENERATORS: { [Kind in FactorKind]: FactorGenerator<SpecOf<Kind>> } = {
  euclidean: {
    spec(draw, room) {
      const [n, p] = [1 + draw.size('n', room), 1 + draw.size('p', Math.min(2, room - 1))];
      return p === 1 ? { kind: 'euclidean', n } : { kind: 'euclidean', n, p };
    },
    point: (draw, { n, p = 1 }) => draw.numbers('x', n, p),
  },
  sphere: { spec: sized('sphere', 2), point: (draw, { n }) => direction(draw, n) },
  symmetric: {
    spec: (draw, room) => sized('symmetric', 1)(draw, Math.min(room, 4)),
    point: (draw, { n }) => symmetricPart(draw.numbers('x', n, n), n),
  },
  skew: {
    spec: (draw, room) => sized('skew', 2)(draw, squareRoom(room)),
    point: (draw, { n }) => skewPart(draw.numbers('x', n, n), n),
  },
  positive: {
    spec: sized('positive', 1),
    point: (draw, { n }, conditioning) => magnitudes(draw, n, conditioning),
    edge: (x) => Math.min(...x),
  },
  hyperbolic: {
    spec: sized('hyperbolic', 1),
    point(draw, { n }, conditioning) {
      const [cosh, sinh] = draw.pick('boost', conditioning === 'mild' ? BOOSTS.slice(0, 3) : BOOSTS);
      return concatenate([[cosh], scale(sinh, direction(draw, n))]);
    },
  },
  oblique: {
    spec: (draw, room) => ({ kind: 'oblique', n: 2 + draw.size('n', room), p: 1 + draw.size('p', Math.min(3, room)) }),
    point: (draw, { n, p }) =>
      transpose(concatenate(Array.from({ length: p }, (_, j) => direction(draw.within(j), n))), p),
  },
  stiefel: {
    spec(draw, room) {
      const n = 2 + draw.size('n', room);
      return { kind: 'stiefel', n, p: 1 + draw.size('p', Math.min(n - 1, room)) };
    },
    // The sign reaches the other component of the square case.
    point: (draw, { n, p }) =>
      scaleColumns(
        columns(draw, n, p),
        tabulate(p, (j) => (j === 0 ? draw.pick('sign', [1, -1]) : 1)),
      ),
  },
  grassmann: {
    spec(draw, room) {
      const p = 1 + draw.size('p', Math.min(2, squareRoom(room)));
      return { kind: 'grassmann', n: p + 1 + draw.size('n', Math.min(3, room)), p };
    },
    point: (draw, { n, p }) => columns(draw, n, p),
  },
  rotations: {
    spec: (draw, room) => sized('rotations', 2)(draw, squareRoom(room)),
    point: (draw, { n }) => drawRotation(draw, n),
  },
  spd: {
    spec: (draw, room) => sized('spd', 1)(draw, Math.min(room, 4)),
    point: (draw, { n }, conditioning) => withSpectrum(drawRotation(draw, n), magnitudes(draw, n, conditioning)),
    edge: (x, { n }) => symmetricEigen(x, n).values[0],
  },
  'fixed-rank': {
    spec(draw, room) {
      const rank = 1 + draw.size('rank', Math.min(2, squareRoom(room)));
      const extra = Math.min(3, squareRoom(room));
      return { kind: 'fixed-rank', n: rank + draw.size('n', extra), p: rank + draw.size('p', extra), rank };
    },
    point(draw, { n, p, rank }, conditioning) {
      const left = scaleColumns(columns(draw.within('left'), n, rank), magnitudes(draw, rank, conditioning));
      return timesTranspose(left, columns(draw.within('right'), p, rank), rank);
    },
    edge: (x, { n, rank }) => singularSystem(x, n).values[rank - 1],
  },
};

export const factorGenerator = (kind: FactorKind) => GENERATORS[kind] as FactorGenerator<FactorSpec>;
