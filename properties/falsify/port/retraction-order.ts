// Whether a port's retraction is of second order, on each manifold that it declares.
import { strayOf, strayOnLadder, type RetractedStep } from '../../../oracles/assumptions/retraction.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { SINGLE_ACCURACY } from '../../../oracles/measure/tolerance.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { add, maxAbs } from '../../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { featuresOf } from '../../cases/chart.ts';
import { Draw } from '../../cases/draw.ts';
import { arbitraryOf } from '../../cases/recipe-arbitrary.ts';
import { tidy } from '../../cases/round.ts';
import { seedOf } from '../../cases/sampling.ts';
import { drawManifold, drawPoint, drawTangent, framesOf } from '../../geometry/cases.ts';
import { NothingToJudge } from '../../subject/checked.ts';
import { familyOf, type Context } from '../../subject/context.ts';
import { compileSetup } from '../compiled-setup.ts';
import { halvingSteps } from '../conclusions/short-steps.ts';
import { problemOf, range } from '../families/pairs.ts';
import { classify, measurePair } from '../measured-pair.ts';
import type { Setup } from '../setup-schema.ts';
import type { Inquiry, Violation } from './inquiry.ts';
import { findAcceleration } from './own-manifolds.ts';
import { groundOf } from './problems.ts';
import { recordOn, type Source } from './record.ts';

const METHODS = ['retract', 'solve'] as const;
/** A whole solve for each step is dear, so where `retract` has answered too it gets this many of the cases. */
const SECOND_OPINIONS = 3;

function drawCurve(draw: Draw, kind: ManifoldKind, context: Context) {
  const manifold = drawManifold(draw, familyOf(kind, context), 3);
  const x = drawPoint(draw, manifold, 'mild');
  return { manifold, x, direction: drawTangent(draw, 'd', framesOf(new Geometry(manifold), x), 2) };
}

type Curve = ReturnType<typeof drawCurve>;

/** Points and directions on one kind of manifold, the quickest to write down first. */
function curvesOn(kind: ManifoldKind, context: Context, seed: number, count: number) {
  const source = arbitraryOf((draw) => drawCurve(draw, kind, context), context.accuracy);
  const drawn = range(1, count).map((index) => source.at({ stream: seedOf(kind, seed), index }).testCase);
  const bulk = ({ x, direction }: Curve): number => [...x, ...direction].join().length;
  return [drawCurve(new Draw(), kind, context), ...drawn].sort((a, b) => bulk(a) - bulk(b));
}

/** The coordinate in which the steps stray most. With that for an objective, pred − ared is the stray itself. */
function strayingCoordinate(manifold: ManifoldSpec, moves: RetractedStep[]) {
  const stray = strayOf(moves[moves.length / 2]);
  return featuresOf(manifold)[stray.findIndex((entry) => Math.abs(entry) === maxAbs(stray))];
}

/** A port that computes in float32 and does not say so is allowed that rounding, which could pass for any order. */
function withPrecisionSeen(setup: Setup): Setup {
  const { port } = setup;
  const landings = port?.moves?.flatMap(({ trial }) => trial) ?? [];
  const fit = (factor: number) => landings.every((value) => Math.fround(value * factor) === value * factor);
  // Round steps land on round points in any precision, and those have digits to spare.
  if (!port || !fit(1) || fit(3)) return setup;
  return { ...setup, port: { ...port, precision: 'single', accuracy: Math.max(port.accuracy, SINGLE_ACCURACY) } };
}

/** Undefined if the retraction is of second order along this curve. */
async function tryCurve(inquiry: Inquiry, source: Source, curve: Curve): Promise<Violation | undefined> {
  const { manifold, x, direction } = curve;
  const blank: Setup = { problem: problemOf({ manifold, f: [], x }), options: {}, steps: { direction, longest: 0.25 } };
  const setup = withPrecisionSeen((await recordOn(blank, source, inquiry.underTest)).setup);
  const compiled = compileSetup(setup);
  const moves = halvingSteps(compiled);
  const { violated, holds, summary } = strayOnLadder(moves, compiled.accuracy);
  if (!violated && !holds) throw new NothingToJudge('rounding hides the order');
  inquiry.of(source.own?.name ?? manifold.kind).measured++;
  if (!violated) return undefined;
  const problem = problemOf({ manifold, f: strayingCoordinate(manifold, moves), x });
  const measured = measurePair(inquiry.assumption, { case: { ...setup, problem }, control: { ...blank, problem } });
  return { witness: summary, point: x, example: classify(measured) === 'counterexample' ? measured : undefined };
}

const PLAIN_AXES = 4;

/** At the simplest point of a manifold, along its last axes and their sums in pairs. */
function plainCurves(manifold: ManifoldSpec): Curve[] {
  const { centre: x, axes } = groundOf(manifold);
  const last = axes.slice(-PLAIN_AXES);
  const pairs = last.flatMap((u, k) => last.slice(k + 1).map((v) => tidy(add(u, v))));
  return [...last, ...pairs].map((direction) => ({ manifold, x, direction }));
}

/** Goes through the curves until one gives a counterexample, and then looks for a plainer one on the same manifold. */
async function tryCurves(inquiry: Inquiry, through: Source['through'], curves: Curve[]): Promise<void> {
  const attempt = (curve: Curve) =>
    inquiry.attempt(curve.manifold.kind, through, () => tryCurve(inquiry, { part: 'retraction', through }, curve));
  for (const curve of curves) {
    const violation = await attempt(curve);
    if (!violation) continue;
    for (const plain of violation.example ? plainCurves(curve.manifold) : []) {
      const plainer = await attempt(plain);
      if (plainer?.example) return inquiry.found(curve.manifold.kind, plainer);
    }
    inquiry.found(curve.manifold.kind, violation);
    if (violation.example) return;
  }
}

const NORMAL_CURVE = { manifold: { kind: 'euclidean', n: 2 } as const, x: [1, 1], direction: [1, 0] };

async function tryOwnCurve(inquiry: Inquiry, name: string, seed: number, index: number): Promise<void> {
  const found = await findAcceleration(name, inquiry.underTest, seed, index);
  inquiry.of(name).measured++;
  if (!found) return;
  const { curve: own, acceleration } = found;
  const witness = `By the port's own metric, the acceleration of R_x(tv) has the part ${brief(acceleration)} along a tangent.`;
  inquiry.found(name, { witness, point: own.x });
  const shown = await tryCurve(inquiry, { part: 'retraction', through: 'retract', own }, NORMAL_CURVE);
  if (shown) inquiry.found(name, { ...shown, witness: `${witness} ${shown.witness}`, point: own.x });
}

export async function inquireSecondOrder(inquiry: Inquiry, seed: number, tries: number): Promise<void> {
  const { context } = inquiry.underTest;
  for (const kind of context.kinds) {
    const [variant, curves] = [inquiry.of(kind), curvesOn(kind, context, seed, tries)];
    const half = Math.floor(curves.length / 2);
    for (const through of METHODS)
      if (!variant.violation?.example)
        await tryCurves(inquiry, through, variant.measured > 0 ? curves.slice(half, half + SECOND_OPINIONS) : curves);
  }
  for (const { name } of context.ownManifolds)
    for (let index = 0; index < tries && !inquiry.of(name).violation?.example; index++)
      await inquiry.attempt(name, 'retract', () => tryOwnCurve(inquiry, name, seed, index));
}
