// Whether a port's retraction moves a point no further than one multiple of the step, however far out the point is.
import { distanceRatios } from '../../../oracles/assumptions/retraction-distance.ts';
import { probingDirections, type Move } from '../../../oracles/assumptions/runs/case.ts';
import { Frame } from '../../../oracles/geometry/frame.ts';
import { scale } from '../../../src/linalg/vector.ts';
import { walk } from '../../geometry/cases.ts';
import { range } from '../families/formulas.ts';
import { HELD_MU, problemOf } from '../families/pairs.ts';
import type { Setup, Source } from '../setup.ts';
import { chartsOf, type Chart } from './problems.ts';
import { retractBy } from './through-solve.ts';
import type { Trials } from './trials.ts';

/** How far out a ray is followed: while a step still has ten digits. Under a curved metric, coordinates grow like e^t. */
const DISTANCES = { flat: [0, 1, 4, 16, 64, 1e3, 1e4, 1e6], curved: range(0, 7) };
/** As a share of the reach: short, and yet long enough for higher terms to show. */
const STEP = 0.1;

/** Both ways along the first axis, and along a direction with no symmetry. */
async function tryRays(trials: Trials, through: Source['through'], { manifold, geometry, centre }: Chart) {
  const distances = geometry.factors.every(({ facts }) => !facts.turn) ? DISTANCES.flat : DISTANCES.curved;
  for (const heading of probingDirections(new Frame(geometry, centre), 1)) {
    const path = distances.map((t) => walk(geometry, centre, scale(t, heading)));
    const moves: Move[] = [];
    for (const [index, x] of path.entries()) {
      const frame = new Frame(geometry, x);
      for (const v of probingDirections(frame, 1)) {
        const request = { manifold, x, v: [...scale(STEP * frame.reach, v)] };
        // Far out a step may overflow, and what came before it still counts.
        const move = await trials.attempt(manifold.kind, through, () => retractBy(through, trials.underTest, request));
        if (move) moves.push({ index, frame, ...move });
        else if (index === 0) return;
      }
    }
    const { violated, summary } = distanceRatios(moves, trials.underTest.context.accuracy, 'a ray');
    trials.record(manifold.kind, violated ? { witness: { summary, point: path.at(-1), path } } : undefined);
    if (violated) return;
  }
}

/** Runs that go to infinity along one coordinate, between bounds on another or away from a bound behind them. */
function unboundedRuns({ manifold, centre }: Chart): Setup[] {
  const axes = range(0, Math.min(2, centre.length));
  return axes.flatMap((i) => {
    const [f, x] = [`1 / (1 + x[${i}]^2)`, centre.map((_, k) => Number(k === i))];
    const bounds = [...axes.filter((j) => j !== i).map((j) => `1 - x[${j}]^2`), `1 - exp(-x[${i}])`];
    const setups = bounds.map((g) => ({ ...HELD_MU, problem: problemOf({ manifold, f, g: [g], x }) }));
    return setups.flatMap((setup) => [setup, { ...setup, options: { ...setup.options, maxRadius: 0.5 } }]);
  });
}

export async function tryRetractionDistance(trials: Trials): Promise<void> {
  const { context } = trials.underTest;
  const compact: string[] = [];
  for (const chart of chartsOf(context, 2)) {
    const [{ kind }, { factors }] = [chart.manifold, chart.geometry];
    if (factors.every(({ facts }) => facts.cutTime)) compact.push(kind);
    else if (factors.some(({ facts }) => facts.reach)) trials.of(kind).declined.add('a ray may leave the manifold');
    else
      for (const through of ['retract', 'solve'] as const)
        if (!trials.of(kind).measured) await tryRays(trials, through, chart);
    for (const setup of kind === 'euclidean' && trials.of(kind).violation ? unboundedRuns(chart) : [])
      await trials.try(kind, { part: 'retraction', through: 'retract' }, { case: setup, control: setup });
  }
  for (const { name } of context.ownManifolds) trials.of(name).declined.add('it is known only near its given points');
  if (compact.length === 0) return;
  trials.notes.push(`Lemma C.5 proves it for any retraction on a compact manifold: ${compact.join(', ')}.`);
  trials.isSettled = true;
}
