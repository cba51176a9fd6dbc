import { z } from 'zod';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { combine, dot, scale, subtract } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { scaled } from '../cases/polynomials.ts';
import type { Classes, GeneratedProbe } from '../law.ts';
import { OWN, runProbeOf } from '../own/runs.ts';
import { inTurn } from '../subject/checked.ts';
import { familyOf, type Context } from '../subject/context.ts';
import { endAlike, judged, showRun, type JudgedRun } from './analysis.ts';
import { CLASSES, CUT_SHORT, gaveUpClass, isOrdinary, sentClass, type Difficulty } from './classes.ts';
import { afterIsometry } from './equivalent.ts';
import { plus, times } from './formula.ts';
import { linearAlong } from './layout.ts';
import { drawPlanted, drawSite, plantAt } from './plant.ts';
import { needsOf, plantedSchema, type Abilities, type Planted } from './planted.ts';
import { abilitiesOf, hasGivenUp, runFairly, runOnce, type Run } from './run.ts';

/** A planted problem, and the others that its law needs. */
export type SolverCase = Planted & { others?: Planted[] };

/** After an error there are no runs. */
export type SolverAnalysis = { testCase: SolverCase; runs: JudgedRun[] };

type SolverProbe = GeneratedProbe<SolverCase, Run[], SolverAnalysis>;

/** The run that a verdict's `record` names, or the first. */
function show({ testCase, runs }: SolverAnalysis, { record = 0 }: Verdict): object {
  if (runs.length > 0) return showRun(runs[record].planted, runs[record].result);
  return { ...showRun(testCase), 'also sent': testCase.others?.[0]?.problem };
}

/** A subject that asks for fewer cases has the laws that restate a problem on its first kind alone. */
const fewKinds = ({ accepts, kinds, solverShare }: Context) => (accepts ? kinds.slice(0, solverShare && 1) : []);

/** Half goes to `euclidean`, since only there can a problem have bounds, or be convex as a whole. */
function partOf(kind: string, { kinds, solverShare = 1 }: Context): number {
  const { length } = kinds.filter((other) => other !== 'euclidean');
  const halves = length > 0 && length < kinds.length ? 2 : 1;
  return solverShare / (halves * (kind === 'euclidean' ? 1 : length));
}

const solverProbe = (given: Pick<SolverProbe, 'name' | 'draw'> & Partial<SolverProbe>) =>
  runProbeOf<SolverCase, Run[], SolverAnalysis>({
    share: 0.05,
    schema: z.intersection(plantedSchema, z.object({ others: z.array(plantedSchema).optional() })),
    variants: fewKinds,
    partOf,
    isCurved: ({ promises = [] }) => promises.includes('secondOrder'),
    ask: ({ others = [], ...planted }, subject, context) =>
      inTurn([planted, ...others], (each) => runFairly(each, subject, context)),
    analyse: (testCase, runs = [], context) => ({ testCase, runs: runs.map((run) => judged(run, context)) }),
    isOrdinary: ({ testCase }) => isOrdinary(testCase.classes),
    show,
    ...given,
  });

const COUNTED: Classes<SolverAnalysis> = {};
for (const name of CLASSES) {
  const isIn = (classes: string[]) => ['all', ...classes].includes(name) && !classes.includes(CUT_SHORT);
  COUNTED[sentClass(name)] = ({ testCase }) => isIn(testCase.classes);
  COUNTED[gaveUpClass(name)] = ({ testCase, runs }) => isIn(testCase.classes) && hasGivenUp(runs[0].result);
}

export const plantedProbe = solverProbe({
  name: 'planted problem',
  share: 1,
  variants: ({ accepts, kinds }) => (accepts ? kinds : []),
  draw(draw, kind, context) {
    const saddles = Array<Difficulty>(context.promises?.includes('secondOrder') ? 3 : 0).fill('saddle');
    const planted = drawPlanted(draw, familyOf(kind, context), abilitiesOf(context), saddles);
    if (!draw.pick('is cut short', [...Array<boolean>(7).fill(false), true])) return planted;
    const maxIterations = draw.pick('iterations', [1, 2, 3, 5, 10]);
    return { ...planted, maxIterations, mustSolve: false, classes: [...planted.classes, CUT_SHORT] };
  },
  classes: COUNTED,
});

function drawSmall(draw: Draw, kind: string, context: Context, difficulties: Difficulty[], room?: number) {
  const [can, difficulty] = [abilitiesOf(context), draw.pick('difficulty', difficulties)];
  const site = drawSite(draw, familyOf(kind, context), difficulty, room);
  return { can, site, planted: plantAt(draw, site, can, difficulty) };
}

/** A problem with one solution, and the same in other terms. */
export const equivalentProbe = (name: string, restate: (draw: Draw, planted: Planted, can: Abilities) => Planted) =>
  solverProbe({
    name,
    // No isometry of an own manifold is known.
    variants: (context) => fewKinds(context).filter((kind) => kind !== OWN || restate !== afterIsometry),
    draw(draw, kind, context) {
      const { can, planted } = drawSmall(draw, kind, context, ['none']);
      return { ...planted, others: [restate(draw.within('other'), planted, can)] };
    },
  });

/** A solver that tosses a coin repeats a difference so many times once in 2¹⁹ cases. */
export const REPEATS = 10;

/** The same problem after each of two others: one of the same shape, and one of any. A difference must repeat. */
export const historyProbe = solverProbe({
  name: 'after another problem',
  draw(draw, kind, context) {
    const { can, site, planted } = drawSmall(draw, kind, context, ['none', 'not convex']);
    const along = linearAlong(site, site.axes[draw.index('tilted', site.axes.length)]);
    const tilted = plus(planted.problem.objective, scaled(draw.pick('tilt', [10, -10]), along));
    const problem = { ...planted.problem, objective: times(draw.pick('steeper', [1, 1000, 0.001]), tilted) };
    const before = plantAt(draw.within('before'), site, can, 'none');
    return { ...planted, others: [{ ...planted, problem, solution: undefined }, before] };
  },
  async ask({ others = [], ...planted }, subject, context) {
    const runs: JudgedRun[] = [];
    const differs = () => !endAlike(runs[0], runs[1]) && runs.every((run, k) => endAlike(run, runs[k % 2]));
    while (runs.length < 2 || (runs.length < 2 * REPEATS && differs())) {
      const [before, run] = await inTurn([others[runs.length % 2] ?? planted, planted], (one) =>
        runOnce(one, subject, context),
      );
      const isStale = `${run.result.x}` === `${before.result.x}` && `${run.result.x}` !== `${planted.x}`;
      runs.push(judged({ ...run, isStale }, context));
    }
    return runs;
  },
  show: (analysis, verdict) => ({
    ...show(analysis, verdict),
    'solved before': analysis.testCase.others?.[verdict.record ?? 1]?.problem,
  }),
});

/** One problem from three starts, since a quasi-Newton method may by chance look linear from one. */
export const rateProbe = solverProbe({
  name: 'local rate',
  share: 0.08,
  draw(draw, kind, context) {
    const { can, site, planted } = drawSmall(draw, kind, context, ['none', 'curved equalities'], 2);
    const away = subtract(planted.x, site.centre);
    const weights = site.axes.map((axis) => dot(axis, away) / dot(axis, axis));
    const first = { ...planted, tolerance: 1e-10, mustSolve: false };
    const heading = combine(away.length, site.axes, weights);
    const others = [0.7, 0.3].map((share) => ({ ...first, x: site.walk(scale(share, heading)) }));
    return { ...first, others: others.filter((other) => needsOf(other).every((need) => can[need])) };
  },
});
