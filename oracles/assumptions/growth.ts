// Evidence that the problem's own functions grow, or steepen, without bound along a run.
import { plural } from '../../src/formats/spelling.ts';
import { arbitraryVector } from '../../src/linalg/arbitrary.ts';
import { addScaled, maxAbs, norm, scale, toVector, type Vector } from '../../src/linalg/vector.ts';
import type { Frame } from '../geometry/frame.ts';
import { halvings } from '../rate.ts';
import type { Site } from '../site.ts';
import { isFiniteSample, valuesOf, type Evidence, type Sample } from './evidence.ts';
import type { RunHistory, Visit } from './history.ts';
import { GROWTH } from './thresholds.ts';
import { change, looksUnbounded } from './trend.ts';

/** A run that blows up may overflow before it is long enough for a trend. */
function rises(run: RunHistory, height: (visit: Visit) => number): boolean {
  const heights = (visits: Visit[]): number[] => visits.map(height).filter(Number.isFinite);
  const all = heights(run.records());
  const explodes = !run.converged && Math.max(...all) - all[0] > GROWTH.explosive * Math.max(1, Math.abs(all[0]));
  // A run that converges should come to rest, so there a smaller growth is already telling.
  return explodes || looksUnbounded(heights(run.course()), run.converged ? GROWTH.unsettled : GROWTH.steady);
}

const along = (run: RunHistory, measure: (visit: Visit) => number): Sample[] =>
  run
    .records()
    .map((record): Sample => [record.index, measure(record)])
    .filter(isFiniteSample);

export function boundedObjective(run: RunHistory): Evidence {
  const f = ({ x }: Visit): number => run.problem.evaluate(toVector(x)).objective;
  const points = along(run, f);
  return {
    violated: rises(run, (visit) => -f(visit)),
    summary: `f ${change(points)} in ${plural(run.counts.all, 'iteration')}.`,
    curve: { x: 'iteration', y: 'f', scale: 'signed-log', points },
  };
}

export function boundedConstraints(run: RunHistory): Evidence {
  const largest = ({ x }: Visit): number => maxAbs(run.problem.evaluate(toVector(x)).constraints);
  const points = along(run, largest);
  return {
    violated: rises(run, largest),
    summary: `The largest constraint ${change(points)} in ${plural(run.counts.all, 'iteration')}.`,
    curve: { x: 'iteration', y: 'largest g', scale: 'log', points },
  };
}

export function boundedConstraintGradients(run: RunHistory): Evidence {
  const steepest = ({ g }: Site): number => maxAbs(g.map(({ gradient }) => norm(gradient.value)));
  const points = run
    .atSites(run.outerIterates(), (site, { mu }): Sample => [mu, steepest(site)])
    .filter(isFiniteSample);
  return {
    violated: looksUnbounded(valuesOf(points)),
    summary: `Along the outer iterates the largest ‖grad g‖ ${change(points)}.`,
    curve: { x: 'μ', y: 'largest ‖grad g‖', scale: 'log-log', points },
  };
}

const PROBED_AXES = 4;
const PROBED_VISITS = 16;
const PROBED_RADII = 30;

/** Unit tangent vectors, both ways along the first axes and along one direction with no symmetry. */
export function probingDirections(frame: Frame): Vector[] {
  const oblique = arbitraryVector(frame.dimension, 0);
  const directions = [...frame.basis.slice(0, PROBED_AXES), frame.expand(scale(1 / norm(oblique), oblique))];
  return directions.flatMap((v) => [v, scale(-1, v)]);
}

/** About `PROBED_VISITS` of them, evenly spaced and ending with the last. */
export const spaced = <Item>(items: readonly Item[]): Item[] =>
  items.filter((_, k) => (items.length - 1 - k) % Math.ceil(items.length / PROBED_VISITS) === 0);

/** A trace does not hold its retraction, so the probes are straight, which agrees with any retraction to first order. */
export function uniformConstraintContinuity(run: RunHistory): Evidence {
  const visits = run.problem.constraintCount > 0 ? spaced(run.course()) : [];
  const [allowed] = run.atSites(visits.slice(0, 1), ({ g }) => Math.max(1, maxAbs(g.map(({ value }) => value))) / 2);
  const radii = halvings(1, PROBED_RADII).reverse();
  const points = run.atSites(visits, ({ frame, g }, { index }): Sample => {
    const directions = probingDirections(frame);
    const changesMuch = (t: number): boolean =>
      directions.some((v) =>
        run.problem
          .evaluate(addScaled(frame.x, t, v))
          .constraints.some((value, i) => Math.abs(value - g[i].value) > allowed),
      );
    return [index, radii.find(changesMuch) ?? 1];
  });
  const halved = valuesOf(points).map((radius) => Math.log2(points[0][1] / radius));
  return {
    violated: looksUnbounded(halved, Math.log2(GROWTH.steady)),
    summary: `The length of step that can change a constraint by a fixed amount ${change(points)} along the run.`,
    curve: { x: 'iteration', y: 'step that changes g by a fixed amount', scale: 'log', points },
  };
}
