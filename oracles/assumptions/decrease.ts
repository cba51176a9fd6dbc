// Evidence on the assumptions about steps and about the stopping test.
import { brief } from '../../src/formats/certificate.ts';
import { plural } from '../../src/formats/spelling.ts';
import { allFinite, norm } from '../../src/linalg/vector.ts';
import { exactly } from '../measure/estimate.ts';
import { kktResidual } from '../convergence/stationarity.ts';
import type { RecordedIteration } from '../iteration/recorded-iteration.ts';
import { magnitude } from '../measure/estimate.ts';
import { CLEAR_CURVATURE, LOST_SHARE } from '../measure/tolerance.ts';
import { change, isFiniteSample, lastQuarter, type Evidence, type Sample } from './evidence.ts';
import type { RunHistory } from './history.ts';

/** A step's share of a guaranteed decrease, and whether it is negligible even after rounding is allowed for. */
function shareOf(iteration: RecordedIteration, index: number, guaranteed: number) {
  const { value, error } = iteration.predicted();
  const point: Sample = [index, value / guaranteed];
  return { point, lost: value + error < LOST_SHARE * guaranteed, aboveRounding: Math.abs(value) >= error };
}

function finiteModel(iteration: RecordedIteration) {
  const model = iteration.subproblem();
  return Number.isFinite(model.H.size) && allFinite(model.c.value) ? model : undefined;
}

const GUARANTEE = { value: 0.5, label: 'the guaranteed share, ½' };

export function cauchyDecrease(run: RunHistory): Evidence {
  const shares = run.atIterations(run.records(), (iteration, index) => {
    const model = finiteModel(iteration);
    const slope = model ? norm(model.c.value) - model.c.error : 0;
    if (!model || !(slope > 0)) return undefined;
    const longest = slope / (model.extremes().operatorNorm + model.H.error);
    return shareOf(iteration, index, slope * Math.min(model.radius, longest));
  });
  const late = lastQuarter(shares);
  const points = shares.flatMap(({ point, aboveRounding }) => (aboveRounding ? [point] : [])).filter(isFiniteSample);
  const y = 'pred / (‖c‖·min(Δ, ‖c‖/‖H‖))';
  return {
    violated: late.length > 1 && late.every(({ lost }) => lost),
    summary: `${y} ${change(points)}; the Cauchy point keeps it above ½.`,
    curve: { x: 'iteration', y, scale: 'log', points, level: GUARANTEE },
  };
}

/** Truncated CG may overlook negative curvature on its way, which does no harm. It counts only where the run ends. */
export function eigenDecrease(run: RunHistory): Evidence {
  const { options } = run;
  const measured = run.atIterations(run.records(), (iteration, index) => {
    const { local, record } = iteration;
    const model = finiteModel(iteration);
    if (!model) return undefined;
    const { least } = model.extremes();
    const imbalance = magnitude(local.lagrangianGradient(exactly(record.y))).value;
    const inFlatValley = CLEAR_CURVATURE * Math.max(imbalance, options.tolerance);
    const doubt = Math.max(options.curvatureForcing * record.mu, inFlatValley);
    const share = least < -model.H.error ? shareOf(iteration, index, -least * record.radius ** 2) : undefined;
    return { least, share, ignored: least < -(doubt + model.H.error) && share?.lost === true };
  });
  const late = measured.slice(run.converged ? -1 : -3);
  const last = measured.at(-1);
  const y = 'pred / (Δ²·|λmin|)';
  const gain = last?.share ? `, and ${y} is ${brief(last.share.point[1])}; an eigenstep keeps it above ½` : '';
  const points = measured.flatMap(({ share }) => (share ? [share.point] : []));
  return {
    violated: (run.converged || late.length === 3) && late.length > 0 && late.every(({ ignored }) => ignored),
    summary: `At the last iteration λmin(H) is ${brief(last?.least ?? NaN)}${gain}.`,
    curve: { x: 'iteration', y: `${y}, where λmin < 0`, scale: 'signed-log', points, level: GUARANTEE },
  };
}

/**
 * The assumptions bind every step, and so one step that gains next to nothing of a guarantee refutes them for the solver
 * that took it. What lies within the run's tolerance does not count.
 */
export function poorestStep(run: RunHistory, guarantee: 'cauchy' | 'eigen'): Evidence {
  const shares = run.atIterations(run.records(), (iteration, index) => {
    const model = finiteModel(iteration);
    if (!model || !(model.radius > 0)) return undefined;
    const { c, H, radius } = model;
    const { values, operatorNorm } = model.spectrum();
    const size = guarantee === 'cauchy' ? norm(c.value) - c.error : -values[0] - H.error;
    if (!(size > run.options.tolerance)) return undefined;
    const length = guarantee === 'cauchy' ? Math.min(radius, size / (operatorNorm + H.error)) : radius ** 2;
    const where = `‖c‖ = ${brief(norm(c.value))}, λmin(H) = ${brief(values[0])} and Δ = ${brief(radius)}`;
    return { ...shareOf(iteration, index, size * length), where };
  });
  const lost = shares.filter((share) => share.lost);
  const [poorest] = (lost.length > 0 ? lost : shares).toSorted((a, b) => a.point[1] - b.point[1]);
  const y = guarantee === 'cauchy' ? 'pred / (‖c‖·min(Δ, ‖c‖/‖H‖))' : 'pred / (Δ²·|λmin|)';
  const better = guarantee === 'cauchy' ? 'the Cauchy point' : 'an eigenstep';
  const points = shares.map(({ point }) => point).filter(isFiniteSample);
  return {
    violated: lost.length > 0,
    summary: poorest
      ? `At iteration ${poorest.point[0]}, where ${poorest.where}, ${y} is ${brief(poorest.point[1])}; ${better} keeps it above ½.`
      : 'No step had anything to gain.',
    curve: { x: 'iteration', y, scale: 'signed-log', points, level: GUARANTEE },
  };
}

export function innerTermination(run: RunHistory): Evidence {
  const met = run.atIterations(run.stops(), (iteration) => iteration.stops() !== false);
  const missed = met.filter((stops) => !stops).length;
  const points = run
    .measureAt(run.outerIterates(), (local, { mu, y }): Sample => [mu, kktResidual(local, exactly(y)).value / mu])
    .filter(isFiniteSample);
  return {
    violated: missed > 0,
    summary: `The stopping test was not met at ${missed} of ${plural(met.length, 'outer iterate')} examined, and their KKT residual over μ ${change(points)}.`,
    curve: { x: 'μ', y: 'KKT residual / μ', scale: 'log-log', points },
  };
}
