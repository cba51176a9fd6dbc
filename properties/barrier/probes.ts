import { z } from 'zod';
import { meritLadder, safeStepSize, type MeritCurve } from '../../oracles/barrier/gap.ts';
import { LocalProblem } from '../../oracles/barrier/local-problem.ts';
import type { BarrierInput } from '../../oracles/barrier/model.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { FAR_OFF_MANIFOLD, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { compilePolynomials, polynomialValue } from '../../src/functions/polynomial.ts';
import { norm, scale } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { Draw } from '../cases/draw.ts';
import { drawConstraint, drawFunction, problemOf } from '../cases/functions.ts';
import { scaled } from '../cases/polynomials.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { tidyNumber } from '../cases/round.ts';
import { posed, positive, vector } from '../cases/schemas.ts';
import { drawManifold, drawPoint, drawTangent, framesOf, walk } from '../geometry/cases.ts';
import { isModest } from '../geometry/point-probe.ts';
import { climb } from '../geometry/retraction-probes.ts';
import { probe, type Probe } from '../law.ts';
import { NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import { familyOf, isSecondOrder } from '../subject/context.ts';
import type { Answers, Requests } from '../subject/subject.ts';

type BarrierCase = Requests['barrier'];

export type BarrierAnalysis<Answer> = BarrierInput & { answer: Answer; secondOrder: boolean };

/** `edges` reaches for tiny slacks and extreme scales; a rate needs room to be seen, and `central` has y = μ/g. */
type Regime = 'edges' | 'roomy' | 'central';

/** One of the usual values or, in a third of the cases, any down to `least`. */
function mostly(draw: Draw, name: string, usual: number[], least: number, leastInSingle?: number): number {
  const [isSmall, own] = draw.branch(`${name} is small`, [false, false, true]);
  return isSmall ? own.magnitude(`small ${name}`, least, 1, leastInSingle) : own.pick(name, usual);
}

function drawBarrierCase(draw: Draw, manifold: ManifoldSpec, regime: Regime, constrained: boolean): BarrierCase {
  const edges = regime === 'edges';
  const x = drawPoint(draw, manifold, edges ? 'varied' : 'mild');
  const size = edges ? draw.scaleAtTimes('f scale') : 1;
  const mu = tidyNumber(size * (edges ? mostly(draw, 'mu', [1, 0.1, 2], 1e-12) : draw.pick('mu', [1, 0.1, 2])));
  const constraints = Array.from({ length: constrained ? draw.size('constraints', 5) : 0 }, (_, i) => {
    const own = draw.within(`g ${i}`);
    const g = drawConstraint(
      own,
      manifold,
      x,
      edges ? mostly(own, 'slack', [1, 2, 0.5], 1e-10, 0.01) : own.pick('slack', [1, 2, 0.5]),
    );
    const factor = edges ? own.scaleAtTimes('scale') : 1;
    const y =
      regime === 'central' ? mu / polynomialValue(g, x) : (size * own.pick('y', [1, 2, 0.5, 10, 0.01])) / factor;
    return { g: scaled(factor, g), y: tidyNumber(y) };
  });
  const length = edges ? mostly(draw, 'length', [2, 2, 0], 1e-16) : 2;
  return {
    problem: problemOf(
      manifold,
      scaled(size, drawFunction(draw.within('f'), manifold)),
      constraints.map(({ g }) => g),
    ),
    x,
    y: constraints.map(({ y }) => y),
    mu,
    d: drawTangent(draw, 'd', framesOf(new Geometry(manifold), x), length),
  };
}

/** The generator and the schema both put x on the manifold, so there is a local problem. */
const localProblemOf = ({ problem, x }: BarrierCase, accuracy: Accuracy, origin: 'given' | 'reported') =>
  LocalProblem.at(compilePolynomials(problem), x, accuracy, origin) as LocalProblem;

const CLASSES: Record<string, (analysis: BarrierInput) => boolean> = {
  'no constraints': ({ y }) => y.length === 0,
  'more constraints than dimensions': ({ y, local }) => y.length > local.frame.dimension,
  'near a boundary': ({ local }) => local.g.some(({ value, gradient }) => value < 1e-5 * norm(gradient.value)),
};

interface BarrierProbe<Answer> extends Pick<Probe<BarrierCase, Answer>, 'name' | 'needs' | 'share' | 'ask'> {
  readonly regime: Regime;
  /** Whether it is only for manifolds with a second-order retraction. */
  readonly secondOrder?: boolean;
}

function barrierProbeFor<Answer>({ regime, secondOrder, ...rest }: BarrierProbe<Answer>) {
  return probe<BarrierCase, Answer, BarrierAnalysis<Answer>>({
    ...rest,
    schema: z
      .intersection(posed, z.object({ mu: positive, d: vector }))
      .refine(({ x, d }) => d.length === x.length && (regime === 'edges' || norm(d) > 0), {
        path: ['d'],
        message: 'must be a step as long as x',
      }),
    isTargeted: regime === 'edges',
    variants: (context) => (secondOrder ? context.secondOrderKinds : context.kinds),
    cases: (variant, context) =>
      arbitraryOf(
        (draw) =>
          drawBarrierCase(
            draw,
            drawManifold(draw, familyOf(variant, context, secondOrder), 3),
            regime,
            context.constraints,
          ),
        context.accuracy,
      ),
    analyse(testCase, answer, context) {
      // Along a curve the points come from the subject, and are only as good as its accuracy.
      const local = localProblemOf(testCase, context.accuracy, regime === 'edges' ? 'given' : 'reported');
      return {
        local,
        y: testCase.y,
        mu: testCase.mu,
        d: testCase.d,
        answer,
        secondOrder: isSecondOrder(context, testCase.problem.manifold),
      };
    },
    isOrdinary: ({ local, y, mu, d }) =>
      [d, [mu], local.f.egrad, ...y.map((yi) => [yi]), ...local.g.map(({ value }) => [value])].every(isModest),
    classes: regime === 'edges' ? CLASSES : {},
  });
}

function required<Field extends keyof Answers['barrier']>(
  answer: Answers['barrier'],
  field: Field,
): NonNullable<Answers['barrier'][Field]> {
  const value = answer[field];
  if (value === undefined) throw new NothingToJudge(`barrier does not return ${field}`);
  return value;
}

/** The subject's merit at each point that it can fairly be asked about: on the manifold, and strictly feasible. */
async function meritsAt(
  testCase: BarrierCase,
  subject: CheckedSubject,
  rungs: { t: number; point: number[] }[],
): Promise<MeritCurve['along']> {
  const { problem, x } = testCase;
  const geometry = new Geometry(problem.manifold);
  const fair = (point: number[]): boolean =>
    geometry.defect(point) <= FAR_OFF_MANIFOLD &&
    problem.constraints.every(
      ({ polynomial }) => polynomialValue(polynomial, point) > polynomialValue(polynomial, x) / 2,
    );
  const along = [];
  for (const { t, point } of rungs.slice(rungs.findLastIndex((rung) => !fair(rung.point)) + 1)) {
    along.push({ t, merit: required(await subject.barrier({ ...testCase, x: point, d: x.map(() => 0) }), 'merit') });
  }
  return along;
}

async function askGap(testCase: BarrierCase, subject: CheckedSubject) {
  const { problem, x, d } = testCase;
  const here = await subject.barrier(testCase);
  const model = { merit: required(here, 'merit'), c: required(here, 'c'), Hd: required(here, 'Hd') };
  const rungs = await climb(
    { manifold: problem.manifold, x, v: d },
    subject,
    meritLadder(localProblemOf(testCase, 0, 'given'), d),
  );
  return { ...model, along: await meritsAt(testCase, subject, rungs) };
}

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
    const here = await subject.barrier(testCase);
    const model = { merit: required(here, 'merit'), c: required(here, 'c') };
    const geometry = new Geometry(problem.manifold);
    const rungs = meritLadder(localProblemOf(testCase, 0, 'given'), d).map((t) => ({
      t,
      point: walk(geometry, x, scale(t, d)),
    }));
    return { ...model, along: await meritsAt(testCase, subject, rungs) };
  },
});

export const gapProbe = barrierProbeFor({
  name: 'gap',
  needs: ['barrier', 'retract'],
  share: 0.3,
  regime: 'roomy',
  ask: askGap,
});

export const centralGapProbe = barrierProbeFor({
  name: 'gap on the central path',
  needs: ['barrier', 'retract'],
  share: 0.2,
  regime: 'central',
  secondOrder: true,
  ask: askGap,
});

export const safeStepProbe = barrierProbeFor({
  name: 'safe step',
  needs: ['retract'],
  share: 0.4,
  regime: 'roomy',
  async ask(testCase, subject) {
    const { problem, x, d } = testCase;
    const [{ point }] = await climb({ manifold: problem.manifold, x, v: d }, subject, [
      safeStepSize(localProblemOf(testCase, 0, 'given'), d),
    ]);
    return problem.constraints.map(({ polynomial }) => polynomialValue(polynomial, point));
  },
});
