import { z } from 'zod';
import { meritStepSizes, safeStepSize, type MeritCurve } from '../../oracles/barrier/gap.ts';
import { LocalProblem } from '../../oracles/local/local-problem.ts';
import type { BarrierInput } from '../../oracles/barrier/model.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { FAR_OFF_MANIFOLD, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { compilePolynomials, polynomialValue } from '../../src/functions/polynomial.ts';
import { norm, scale } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { drawConstraint, drawFunction, problemOf } from '../cases/functions.ts';
import { scaled } from '../cases/polynomials.ts';
import { areModest, tidyNumber } from '../cases/round.ts';
import { posed, positive, vector } from '../cases/schemas.ts';
import { drawManifold, drawPoint, walk, type ManifoldFamily } from '../geometry/cases.ts';
import { drawTangent, framesOf } from '../geometry/places.ts';
import { retractAlong } from '../geometry/point-law.ts';
import { probe, type Classes, type Probe } from '../law.ts';
import { inTurn, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import { familyOf, isSecondOrder } from '../subject/context.ts';
import type { Answers, Requests } from '../subject/subject.ts';

type BarrierCase = Requests['barrier'];

type BarrierAnalysis<Answer> = BarrierInput & { answer: Answer; secondOrder: boolean };

/** `edges` reaches for tiny slacks and extreme scales; a rate needs room to be seen, and `central` has y = μ/g and a second-order retraction. */
type Regime = 'edges' | 'roomy' | 'central';

/** One of the usual values or, in a third of the cases, any down to `least`. */
function mostly(draw: Draw, name: string, usual: number[], least: number, leastInSingle?: number): number {
  const [isSmall, own] = draw.branch(`${name} is small`, [false, false, true]);
  return isSmall ? own.magnitude(`small ${name}`, least, 1, leastInSingle) : own.pick(name, usual);
}

function drawBarrierCase(draw: Draw, family: ManifoldFamily, regime: Regime, constrained: boolean): BarrierCase {
  const manifold = drawManifold(draw, family, 3);
  const edges = regime === 'edges';
  const x = drawPoint(draw, manifold, edges ? 'varied' : 'mild');
  const size = edges ? draw.scaleAtTimes('f scale') : 1;
  const mu = tidyNumber(size * (edges ? mostly(draw, 'mu', [1, 0.1, 2], 1e-12) : draw.pick('mu', [1, 0.1, 2])));
  const constraints = Array.from({ length: constrained ? draw.size('constraints', 5) : 0 }, (_, i) => {
    const own = draw.within(`g ${i}`);
    const slack = edges ? mostly(own, 'slack', [1, 2, 0.5], 1e-10, 0.01) : own.pick('slack', [1, 2, 0.5]);
    const g = drawConstraint(own, manifold, x, slack);
    const factor = edges ? own.scaleAtTimes('scale') : 1;
    const y =
      regime === 'central' ? mu / polynomialValue(g, x) : (size * own.pick('y', [1, 2, 0.5, 10, 0.01])) / factor;
    return { g: scaled(factor, g), y: tidyNumber(y) };
  });
  const length = edges ? mostly(draw, 'length', [2, 2, 0], 1e-16) : 2;
  const [g, y] = [constraints.map((each) => each.g), constraints.map((each) => each.y)];
  const problem = problemOf(manifold, scaled(size, drawFunction(draw.within('f'), manifold)), g);
  return { problem, x, y, mu, d: drawTangent(draw, 'd', framesOf(manifold, x), length) };
}

/** The generator and the schema both put x on the manifold, so there is a local problem. */
const localProblemOf = ({ problem, x }: BarrierCase, accuracy: Accuracy = 0, origin: 'given' | 'reported' = 'given') =>
  LocalProblem.at(compilePolynomials(problem), x, accuracy, origin) as LocalProblem;

const CLASSES: Classes<BarrierInput> = {
  'no constraints': ({ y }) => y.length === 0,
  'more constraints than dimensions': ({ y, local }) => y.length > local.frame.dimension,
  'near a boundary': ({ local }) => local.g.some(({ value, slope }) => value < 1e-5 * slope.value),
};

type BarrierProbe<Answer> = Pick<Probe<BarrierCase, Answer>, 'name' | 'needs' | 'share' | 'ask'> & { regime: Regime };

function barrierProbeFor<Answer>({ regime, ...rest }: BarrierProbe<Answer>) {
  return probe<BarrierCase, Answer, BarrierAnalysis<Answer>>({
    ...rest,
    schema: z
      .intersection(posed, z.object({ mu: positive, d: vector }))
      .refine(({ x, d }) => d.length === x.length && (regime === 'edges' || norm(d) > 0), {
        path: ['d'],
        message: 'must be a step as long as x',
      }),
    isTargeted: regime === 'edges',
    secondOrder: regime === 'central',
    variants: ({ kinds }) => kinds,
    draw: (draw, variant, context) => drawBarrierCase(draw, familyOf(variant, context), regime, context.constraints),
    analyse(testCase, answer, context) {
      const { problem, y, mu, d } = testCase;
      // Along a curve the points come from the subject, and are only as good as its accuracy.
      const local = localProblemOf(testCase, context.accuracy, regime === 'edges' ? 'given' : 'reported');
      return { local, y, mu, d, answer, secondOrder: isSecondOrder(context, problem.manifold) };
    },
    isOrdinary: ({ local, y, mu, d }) =>
      areModest(d, local.values.objectiveGradient(), mu, ...y, ...local.g.map(({ value }) => value)),
    classes: regime === 'edges' ? CLASSES : {},
  });
}

function required<Field extends keyof Answers['barrier']>(answer: Answers['barrier'], field: Field) {
  if (answer[field] === undefined) throw new NothingToJudge(`barrier does not return ${field}`);
  return answer[field];
}

/** The subject's merit at each point that it can fairly be asked about: on the manifold, and strictly feasible. */
async function meritsAt(testCase: BarrierCase, subject: CheckedSubject, curve: { t: number; point: number[] }[]) {
  const { problem, x } = testCase;
  const geometry = new Geometry(problem.manifold);
  const fair = (point: number[]): boolean =>
    geometry.defect(point) <= FAR_OFF_MANIFOLD &&
    problem.constraints.every(
      ({ polynomial }) => polynomialValue(polynomial, point) > polynomialValue(polynomial, x) / 2,
    );
  return inTurn(curve.slice(curve.findLastIndex(({ point }) => !fair(point)) + 1), async ({ t, point }) => {
    return { t, merit: required(await subject.barrier({ ...testCase, x: point, d: x.map(() => 0) }), 'merit') };
  });
}

const retractedAt = ({ problem: { manifold }, x, d }: BarrierCase, subject: CheckedSubject, sizes: number[]) =>
  retractAlong({ manifold, x, v: d }, subject, sizes);

export const barrierProbe = barrierProbeFor({
  name: 'barrier',
  needs: ['barrier'],
  share: 1.5,
  regime: 'edges',
  ask: (testCase, subject) => subject.barrier(testCase),
});

export const meritCurveProbe = barrierProbeFor({
  name: 'merit along a geodesic',
  needs: ['barrier'],
  share: 0.15,
  regime: 'roomy',
  async ask(testCase, subject): Promise<MeritCurve> {
    const { problem, x, d } = testCase;
    const [here, geometry] = [await subject.barrier(testCase), new Geometry(problem.manifold)];
    const model = { merit: required(here, 'merit'), c: required(here, 'c') };
    const curve = meritStepSizes(localProblemOf(testCase), d).map((t) => ({
      t,
      point: walk(geometry, x, scale(t, d)),
    }));
    return { ...model, along: await meritsAt(testCase, subject, curve) };
  },
});

const gap = {
  needs: ['barrier', 'retract'],
  async ask(testCase: BarrierCase, subject: CheckedSubject) {
    const here = await subject.barrier(testCase);
    const model = { merit: required(here, 'merit'), c: required(here, 'c'), Hd: required(here, 'Hd') };
    const curve = await retractedAt(testCase, subject, meritStepSizes(localProblemOf(testCase), testCase.d));
    return { ...model, along: await meritsAt(testCase, subject, curve) };
  },
} as const;

export const gapProbe = barrierProbeFor({ ...gap, name: 'gap', share: 0.3, regime: 'roomy' });
export const centralGapProbe = barrierProbeFor({
  ...gap,
  name: 'gap on the central path',
  share: 0.2,
  regime: 'central',
});

export const safeStepProbe = barrierProbeFor({
  name: 'safe step',
  needs: ['retract'],
  share: 0.4,
  regime: 'roomy',
  async ask(testCase, subject) {
    const [{ point }] = await retractedAt(testCase, subject, [safeStepSize(localProblemOf(testCase), testCase.d)]);
    return testCase.problem.constraints.map(({ polynomial }) => polynomialValue(polynomial, point));
  },
});
