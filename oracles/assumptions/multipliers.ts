// Evidence from the multipliers: within an inner loop, and along the outer iterates.
import { brief } from '../../src/formats/certificate.ts';
import { plural } from '../../src/formats/spelling.ts';
import { maxAbs } from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { minus, rootSumOfSquares, times } from '../measure/estimate.ts';
import { DEGENERATE_POWER, GROWTH, OFF_CENTRE, SETTLED_STEP, SHORTEST, SMALL_MU } from '../measure/tolerance.ts';
import { spanOf } from '../products/span.ts';
import {
  change,
  fittedPower,
  isFiniteSample,
  lastQuarter,
  looksUnbounded,
  valuesOf,
  type Evidence,
  type Sample,
} from './evidence.ts';
import type { RecordedIterate, RunHistory } from './history.ts';

/** ‖y∘g − μ‖/μ, less its error. */
function offCentre(local: LocalProblem, { y, mu }: RecordedIterate): number {
  const parts = local.g.map((g, i) => minus(times(local.reported(y[i]), g), local.reported(mu)));
  const { value, error } = rootSumOfSquares(parts);
  return Math.max(0, value - error) / mu;
}

const stuckInLoop = (run: RunHistory): boolean => !run.converged && run.counts.lastLoop >= SHORTEST.inner;
const sizes = (iterates: readonly RecordedIterate[], along: 'index' | 'mu'): Sample[] =>
  iterates.map((iterate): Sample => [iterate[along], maxAbs(iterate.y)]);

export function boundedDuals(run: RunHistory): Evidence {
  const loop = run.lastLoop();
  // Multipliers may rightly grow towards μ/g, for as long as the run nears a boundary.
  const [beyondCentre = 0] = run.measureAt(loop.slice(-1), offCentre);
  const points = sizes(run.records(), 'index');
  return {
    violated: stuckInLoop(run) && beyondCentre > GROWTH.steady && looksUnbounded(valuesOf(sizes(loop, 'index'))),
    summary: `The largest multiplier ${change(points)} in ${plural(run.counts.all, 'iteration')}, ${run.counts.lastLoop} of them at the last μ.`,
    curve: { x: 'iteration', y: 'largest multiplier', scale: 'log', points },
  };
}

/** What a dual rule made of one multiplier. */
export interface Rise {
  readonly y: number;
  readonly next: number;
}

/**
 * Whether a rule that let y grow at the first few of `count` levels has no bound. Under a ceiling the growth stops at
 * once, where one by a fixed amount only fades into the allowance, by the ratio of the levels at each.
 */
export function judgeRises(rises: readonly Rise[], count: number, allowance: number): boolean {
  if (rises.length < 2) return false;
  const [before, last] = rises.slice(-2);
  return rises.length === count || Math.abs(last.next) / last.y - 1 <= (2 * allowance * last.y) / before.y;
}

export function convergingDuals(run: RunHistory): Evidence {
  const measured = run.measureAt(run.lastLoop(), (local, record) => ({
    point: [record.index, offCentre(local, record)] as const,
    settled: local.frame.length(record.d) <= SETTLED_STEP * local.frame.reach,
  }));
  const late = lastQuarter(measured);
  const points = measured.map(({ point }) => point).filter(isFiniteSample);
  const floor = Math.max(OFF_CENTRE, (late[0]?.point[1] ?? NaN) * (1 - OFF_CENTRE));
  return {
    violated: stuckInLoop(run) && late.length > 0 && late.every(({ point, settled }) => settled && point[1] >= floor),
    summary: `‖y∘g − μ‖/μ ${change(points)} in the ${plural(run.counts.lastLoop, 'iteration')} at the last μ.`,
    curve: { x: 'iteration', y: '‖y∘g − μ‖ / μ', scale: 'signed-log', points },
  };
}

/** For each constraint, the powers of μ with which g and y fall over the last outer iterates, and how far that of y drifts. */
function finalPowers(run: RunHistory) {
  const iterates = run.outerIterates().slice(-SHORTEST.outer);
  const late = run.measureAt(iterates, (local, iterate) => ({ local, ...iterate }));
  const last = late.at(-1);
  if (!last || late.length < SHORTEST.outer || last.mu > SMALL_MU) return [];
  return last.local.g.map(({ value }, i) => {
    const ys = late.map(({ mu, y }): Sample => [mu, y[i]]);
    const drift = Math.abs(fittedPower(ys.slice(0, ys.length / 2)) - fittedPower(ys.slice(ys.length / 2)));
    const g = fittedPower(late.map(({ mu, local }) => [mu, local.g[i].value]));
    return { index: i, g, y: fittedPower(ys), drift, local: last.local, ends: [value, last.y[i]] };
  });
}

export function licq(run: RunHistory): Evidence {
  const points = sizes(run.outerIterates(), 'mu');
  const diverges = looksUnbounded(valuesOf(points));
  const growth = diverges ? `, like μ^${fittedPower(points.slice(points.length / 2)).toFixed(1)}` : '';
  const active = finalPowers(run).filter(
    ({ g, drift }) => g > DEGENERATE_POWER.least && drift < DEGENERATE_POWER.drift,
  );
  const sloping = active.filter(({ index, local }) => local.g[index].slope.value > 0).map(({ index }) => index);
  const span = active[0] && spanOf(active[0].local.gradients, sloping);
  const dependent = sloping.length < active.length || span?.independent === false;
  const rank = span?.basis ? `have rank ${span.basis.length}` : 'are dependent';
  return {
    violated: diverges || dependent,
    summary:
      (dependent ? `The ${active.length} active gradients ${rank}. ` : '') +
      `Along the outer iterates the largest multiplier ${change(points)}${growth}.`,
    curve: { x: 'μ', y: 'largest multiplier', scale: 'log-log', points },
  };
}

export function strictComplementarity(run: RunHistory): Evidence {
  const { least, most } = DEGENERATE_POWER;
  const first = finalPowers(run).find(
    ({ g, y, drift }) => Math.min(g, y) > least && Math.max(g, y) < most && drift < DEGENERATE_POWER.drift,
  );
  const points = run.measureAt(run.outerIterates(), (local, { mu, y }): Sample => [
    mu,
    local.g.reduce((least, { value }, i) => Math.min(least, Math.max(value, y[i])), Infinity),
  ]);
  return {
    violated: first !== undefined,
    summary: first
      ? `g[${first.index}] and y[${first.index}] both vanish, like μ^${first.g.toFixed(2)} and μ^${first.y.toFixed(2)}: they end at ${first.ends.map((value) => brief(value)).join(' and ')}.`
      : `The least of max(g[i], y[i]) ${change(points)}.`,
    curve: { x: 'μ', y: 'least of max(g[i], y[i])', scale: 'log-log', points, slopes: [0.5] },
  };
}
