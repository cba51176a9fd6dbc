// Whether a port's retraction is of second order, on each manifold that it declares.
import { halvingSteps } from '../../../oracles/assumptions/runs/case.ts';
import { deviationOf, retractionOrder } from '../../../oracles/assumptions/second-order-retraction.ts';
import { SINGLE_ACCURACY } from '../../../oracles/measure/tolerance.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { add, maxAbs } from '../../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { featuresOf } from '../../cases/chart.ts';
import { Draw } from '../../cases/draw.ts';
import { arbitraryOf, type RecipeArbitrary } from '../../cases/recipe-arbitrary.ts';
import { tidy } from '../../cases/round.ts';
import { seedOf } from '../../cases/sampling.ts';
import { drawManifold, drawPoint } from '../../geometry/cases.ts';
import { drawTangent, framesOf } from '../../geometry/places.ts';
import type { Law } from '../../law.ts';
import { formOn } from '../../laws.ts';
import { NothingToJudge } from '../../subject/checked.ts';
import { familyOf } from '../../subject/context.ts';
import { compileSetup } from '../compiled-setup.ts';
import { classify, measureExample } from '../example.ts';
import { range } from '../families/formulas.ts';
import { problemOf } from '../families/pairs.ts';
import type { Setup, Source } from '../setup.ts';
import { askPort } from './ask.ts';
import { chartOf } from './problems.ts';
import type { Trials, Violation } from './trials.ts';

/** Curves on each manifold by default, and through `solve` where `retract` has answered too: a solve a step is dear. */
const CURVES = { tries: 12, secondOpinions: 3 };

type Curve = { manifold: ManifoldSpec; x: number[]; direction: number[] };

/** Points and directions on one kind of manifold, the quickest to write down first. */
function curvesOn(kind: ManifoldKind, { underTest: { context }, options: { seed = 1, tries = CURVES.tries } }: Trials) {
  function drawCurve(draw: Draw): Curve {
    const manifold = drawManifold(draw, familyOf(kind, context), 3);
    const x = drawPoint(draw, manifold, 'mild');
    return { manifold, x, direction: drawTangent(draw, 'd', framesOf(manifold, x), 2) };
  }
  const source = arbitraryOf(drawCurve, context.accuracy);
  const drawn = range(1, tries).map((index) => source.at({ stream: seedOf(kind, seed), index }).testCase);
  const characters = ({ x, direction }: Curve): number => [...x, ...direction].join().length;
  return [drawCurve(new Draw()), ...drawn].sort((a, b) => characters(a) - characters(b));
}

/** At the simplest point of a manifold, along its last four axes and their sums in pairs. */
function plainCurves(manifold: ManifoldSpec): Curve[] {
  const { centre: x, axes } = chartOf(manifold);
  const pairs = axes.slice(-4).flatMap((u, k, last) => last.slice(k + 1).map((v) => tidy(add(u, v))));
  return [...axes.slice(-4), ...pairs].map((direction) => ({ manifold, x, direction }));
}

/** A port that computes in float32 and does not say so is allowed that rounding, which could pass for any order. */
function withPrecisionSeen({ port, ...setup }: Setup): Setup {
  const landings = port?.moves?.flatMap(({ trial }) => trial) ?? [];
  const fit = (factor: number): boolean => landings.every((value) => Math.fround(value * factor) === value * factor);
  // Round steps land on round points in any precision, and those have digits to spare.
  if (!port || !fit(1) || fit(3)) return { ...setup, port };
  return { ...setup, port: { ...port, precision: 'single', accuracy: Math.max(port.accuracy, SINGLE_ACCURACY) } };
}

/** Undefined if the retraction is of second order along this curve, or if that could not be measured. */
const tryCurve = (trials: Trials, through: Source['through'], { manifold, x, direction }: Curve) =>
  trials.attempt(manifold.kind, through, async (): Promise<Violation | undefined> => {
    const blank = { problem: problemOf({ manifold, f: [], x }), options: {}, steps: { direction, longest: 0.25 } };
    const setup = withPrecisionSeen((await askPort(blank, { part: 'retraction', through }, trials.underTest)).setup);
    const compiled = compileSetup(setup);
    const moves = halvingSteps(compiled);
    const { violated, holds, ...evidence } = retractionOrder(moves, compiled.accuracy);
    if (holds) return void trials.record(manifold.kind);
    if (!violated) throw new NothingToJudge('rounding hides the order');
    // With the coordinate that deviates most for an objective, pred − ared is the deviation itself.
    const deviation = deviationOf(moves[moves.length >> 1]);
    const f = featuresOf(manifold)[deviation.findIndex((entry) => Math.abs(entry) === maxAbs(deviation))];
    const problem = problemOf({ manifold, f, x });
    const example = measureExample(trials.assumption, { case: { ...setup, problem }, control: { ...blank, problem } });
    return {
      witness: { ...evidence, point: x },
      example: classify(example) === 'counterexample' ? example : undefined,
    };
  });

/** Goes through the curves until one gives a counterexample, and then looks for a plainer one on the same manifold. */
async function tryCurves(trials: Trials, through: Source['through'], curves: Curve[]): Promise<void> {
  for (const curve of curves) {
    if (trials.of(curve.manifold.kind).violation?.example) return;
    const violation = await tryCurve(trials, through, curve);
    for (const plain of violation?.example ? plainCurves(curve.manifold) : []) {
      const plainer = await tryCurve(trials, through, plain);
      if (plainer?.example) return trials.record(curve.manifold.kind, plainer);
    }
    if (violation) trials.record(curve.manifold.kind, violation);
  }
}

/** A manifold that only the port knows is judged by the law of `verify`, even where it is declared first order. */
async function tryOwnCurve(trials: Trials, name: string, index: number): Promise<void> {
  const { checked, context } = trials.underTest;
  const { probe, judge } = formOn('geometry/retraction-second-order', name, { ...context, firstOrderKinds: [] }) as Law;
  const cases = probe.cases(name, context) as RecipeArbitrary<unknown>;
  const { testCase } = cases.at({ stream: seedOf(name, trials.options.seed ?? 1), index });
  const analysis = probe.analyse(testCase, await probe.ask(testCase, checked, context), context);
  const verdict = judge(analysis);
  if (verdict.outcome === 'pass') return trials.record(name);
  if (verdict.outcome !== 'fail') throw new NothingToJudge(`it cannot be decided: ${verdict.what}`);
  const summary = `By the port's own metric, the acceleration of R_x(tv) has the part ${brief(Number(verdict.actual))} along a tangent.`;
  trials.record(name, { witness: { summary, point: (probe.show?.(analysis, verdict) as Curve).x } });
}

export async function trySecondOrder(trials: Trials): Promise<void> {
  const { kinds, ownManifolds } = trials.underTest.context;
  for (const kind of kinds) {
    const curves = curvesOn(kind, trials);
    await tryCurves(trials, 'retract', curves);
    const few = curves.slice(curves.length / 2).slice(0, CURVES.secondOpinions);
    await tryCurves(trials, 'solve', trials.of(kind).measured > 0 ? few : curves);
  }
  for (const { name } of ownManifolds)
    for (const index of range(0, trials.options.tries ?? CURVES.tries))
      if (!trials.of(name).violation) await trials.attempt(name, 'retract', () => tryOwnCurve(trials, name, index));
}
