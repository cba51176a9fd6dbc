// Faults that are confined to a band half a decade wide, as those behind a threshold are. The bands are drawn at random.
import { randomFrom, seedOf } from '../../../properties/cases/sampling.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { singularSystem, symmetricEigen } from '../../../src/linalg/decompositions.ts';
import { identity, transposeTimes } from '../../../src/linalg/matrix.ts';
import { add, maxAbs, norm, subtract, toVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import type { Fault } from './fault.ts';

type Request = { manifold: ManifoldSpec & { n: number }; x: number[] } & Partial<
  Record<'v' | 'z' | 'a' | 'egrad', number[]>
>;
type Method = 'project' | 'gradient' | 'hessian' | 'retract' | 'exp' | 'log' | 'distance' | 'transport';

const lengthOf = ({ v, z, ...at }: Request): number =>
  v ? Math.sqrt(builtIn.inner({ ...at, u: v, v })) : builtIn.distance({ ...at, z: z ?? at.x });
/** The angle of a step on the sphere, or in SO(3). */
const angleOf = (request: Request): number =>
  lengthOf(request) / (request.manifold.kind === 'rotations' ? Math.SQRT2 : 1);
const offAxis = (x: Numbers, k: number, sign: number): number =>
  Math.sign(x[k]) === sign ? norm(x.filter((_, i) => i !== k)) : Infinity;
const spreadOf = (values: Numbers): number => Math.max(...values) / Math.min(...values) - 1;

const WAYS: Method[] = ['exp', 'log', 'distance', 'transport'];
const ALL: Method[] = ['project', 'gradient', 'hessian', 'retract', ...WAYS];
const CURVED: ManifoldKind[] = ['sphere', 'oblique', 'grassmann', 'rotations', 'spd', 'positive', 'hyperbolic'];

/** What a band is a band of, where, and between which powers of ten 1% exceeds what rounding explains. */
const GAUGES: [string, ManifoldKind[], Method[], [number, number], (request: Request) => number][] = [
  ['the length', CURVED, ['retract', 'exp', 'transport'], [-16, 0], lengthOf],
  ['the distance', CURVED, ['log', 'distance'], [-14, 0], lengthOf],
  ['the way left to a half turn', ['sphere', 'rotations'], WAYS, [-11, 0], (request) => Math.PI - angleOf(request)],
  [
    'the way past a half turn',
    ['sphere', 'rotations'],
    ['exp', 'transport'],
    [-13, 0],
    (request) => angleOf(request) - Math.PI,
  ],
  [
    'the way left to a quarter turn',
    ['sphere', 'rotations'],
    WAYS,
    [-13, -0.5],
    (request) => Math.PI / 2 - angleOf(request),
  ],
  [
    'the way past a quarter turn',
    ['sphere', 'rotations'],
    WAYS,
    [-13, -0.5],
    (request) => angleOf(request) - Math.PI / 2,
  ],
  [
    'the least cosine',
    ['grassmann'],
    ['log', 'distance'],
    [-11, -0.5],
    ({ manifold, x, z = x }) =>
      Math.min(...singularSystem(transposeTimes(x, z, manifold.n), x.length / manifold.n).values),
  ],
  ['the distance from the last axis', ['sphere'], ALL, [-15, -0.5], ({ x }) => offAxis(x, x.length - 1, 1)],
  ['the distance from the opposite of the first axis', ['sphere'], ALL, [-13, -0.5], ({ x }) => offAxis(x, 0, -1)],
  [
    'the distance from the identity',
    ['rotations', 'spd'],
    ALL,
    [-14, -0.5],
    ({ manifold, x }) => norm(subtract(x, identity(manifold.n))),
  ],
  [
    'the gap between the eigenvalues',
    ['spd'],
    ALL,
    [-13, -0.5],
    ({ manifold, x }) => spreadOf(symmetricEigen(x, manifold.n).values),
  ],
  ['the size of the point', ['spd', 'positive'], ALL, [-15, 11], ({ x }) => maxAbs(x)],
  ['the size of the gradient', CURVED, ['gradient', 'hessian'], [-14, 11], ({ egrad = [] }) => maxAbs(egrad)],
];

const FAULTS_PER_GAUGE = 5;

/** Off by 1% or, where the inputs' own rounding would hide that, by 1e-9. */
const spoilt = (answer: number | Numbers, floor: number) =>
  typeof answer === 'number'
    ? 1.01 * answer + floor
    : add(
        toVector(answer).map((entry) => 0.01 * entry + floor),
        answer,
      );

function banded(name: string, [least, most]: [number, number], k: number) {
  const random = randomFrom(seedOf(name, k));
  const low = 10 ** (least + (most - 0.5 - least) * random.nextDouble());
  const oneOf = <Option>(options: readonly Option[]): Option => options[random.nextInt(0, options.length - 1)];
  return {
    oneOf,
    holds: (value: number) => value >= low && value <= low * Math.sqrt(10),
    where: `where ${name} is just above ${low.toPrecision(2)}`,
  };
}

const geometry = GAUGES.flatMap(([name, kinds, methods, range, gauge]) =>
  Array.from({ length: FAULTS_PER_GAUGE }, (_, k): Fault => {
    const { oneOf, holds, where } = banded(name, range, k);
    const [kind, method] = [oneOf(kinds), oneOf(methods)];
    const answer = (request: Request) => {
      const right = builtIn[method](request as never);
      const applies =
        request.manifold.kind === kind && (kind !== 'rotations' || request.manifold.n === 3) && holds(gauge(request));
      return applies ? spoilt(right, name === 'the distance' ? 1e-9 : 0) : right;
    };
    return {
      name: `${kind}: ${method} is off ${where}`,
      group: 'geometry',
      subject: { ...builtIn, [method]: answer },
      leastSize: kind === 'rotations' ? 9 : undefined,
    };
  }),
);

type StepRequest = Parameters<typeof builtIn.step>[0];
const STEP_GAUGES: [string, [number, number], (request: StepRequest) => number][] = [
  ['‖c‖', [-16, 11], ({ c }) => norm(c)],
  ['the radius', [-16, 11], ({ radius }) => radius],
  ['‖H‖', [-15, 11], ({ H }) => maxAbs(H.flat())],
];

const steps = STEP_GAUGES.flatMap(([name, range, gauge]) =>
  Array.from({ length: FAULTS_PER_GAUGE }, (_, k): Fault => {
    const { oneOf, holds, where } = banded(name, range, k);
    const solver = oneOf(['cauchy', 'eigen', 'tcg', 'exact']);
    const step: Subject['step'] = (request) =>
      request.solver === solver && holds(gauge(request))
        ? builtIn.step(request).map((entry) => 0.99 * entry)
        : builtIn.step(request);
    return { name: `${solver}: 1% short ${where}`, group: 'step', subject: { ...builtIn, step } };
  }),
);

export const BAND_FAULTS: Fault[] = [...geometry, ...steps];
