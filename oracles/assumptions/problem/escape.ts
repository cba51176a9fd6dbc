// Witnesses on a path of feasible points that leaves every bounded set while f stays below a ceiling. Without the
// ceiling every half-space would be accused, although no run goes where f is large.
import { brief } from '../../../src/formats/certificate.ts';
import { addScaled, dot, norm, scale, toVector, unitVector, type Numbers } from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { arbitraryVector } from '../../../src/oracle-linalg/arbitrary.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Problem } from '../../../src/solver/problem.ts';
import type { Frame } from '../../geometry/frame.ts';
import { Geometry } from '../../geometry/geometry.ts';
import type { Estimate } from '../../measure/estimate.ts';
import { GROWTH, HORIZON, ZERO_MARGIN } from '../../measure/tolerance.ts';
import { change, type Sample } from '../evidence.ts';
import { bentConditioning, functionName, gradientIn, hessianIn, isBent, Reading } from './reading.ts';
import { clearOf, drawnIn, isFarOut, isUnbounded } from './trend.ts';
import type { Witness, Witnesses } from './witness.ts';

/** So many points are read at the path's start, where rounding hides least, and about as many along the rest. */
const READINGS = 20;
/** A quantity that keeps this share of its gain at a point that is not remote does not owe it to the escape. */
const KEPT_GAIN = 0.8;
/** The fixed amount by which a short step is to change a constraint, as a share of its size at the path's start. */
const FIXED_CHANGE = 0.01;

/**
 * How far out a point lies, in decades: by its size, its nearness to the edge of a cone, or its conditioning.
 * An edge that a geodesic can reach is not far.
 */
export function remoteness({ factors }: Geometry, x: Numbers): number {
  const sizes = factors.flatMap(({ facts, of }) => {
    if (facts.reach) return [];
    const conditioning = isBent(facts) ? (facts.conditioning?.(of(x)) ?? 1) : 1;
    return [1 / (facts.edge?.(of(x)) ?? 1), conditioning ** HORIZON.conditioning];
  });
  return Math.log10(Math.max(1, norm(x), ...sizes));
}

type Quantity = (reading: Reading, j: number) => Estimate | undefined;

const signedValue: Quantity = ({ values: { value, error } }, j) => ({
  value: j === 0 ? -value[0] : value[j],
  error: error[j],
});

const inFrame =
  (measure: (reading: Reading, j: number, frame: Frame) => Estimate): Quantity =>
  (reading, j) => {
    const frame = reading.frame();
    return frame && measure(reading, j, frame);
  };

const steepness = inFrame((reading, j, frame) => {
  const { value, error } = reading.gradient(j, frame);
  return { value: norm(value), error: norm(error) };
});

/** |⟨Hess g[v], v⟩| along one unit vector with no symmetry: a lower bound on ‖Hess g‖. */
const curvature = inFrame((reading, j, frame) => {
  const way = arbitraryVector(frame.dimension, 0);
  const v = frame.expand(scale(1 / norm(way), way));
  const [turn, w] = [reading.geometry.turn(reading.x)(v, v), unitVector(reading.values.value.length, j)];
  const { value, error } = reading.measure(
    (values) => toVector([dot(hessianIn(values, w)(v), v), dot(gradientIn(values, j), turn)]),
    ZERO_MARGIN.gradient * bentConditioning(reading.geometry, reading.x),
  );
  return { value: Math.abs(value[0] + value[1]), error: error[0] + error[1] };
});

/** The length of a step up the gradient that is seen to change g by half of `amount`. */
function stepThatChanges(problem: Problem, reading: Reading, j: number, amount: number): number {
  const frame = reading.frame();
  if (!frame) return NaN;
  const { value: gradient } = reading.gradient(j, frame);
  const length = amount / norm(gradient);
  const end = projectPoint(problem.manifold, addScaled(reading.x, length / norm(gradient), frame.expand(gradient)));
  const moved = end ? problem.evaluate(end).constraints[j - 1] - reading.values.value[j] : NaN;
  return Math.abs(moved) - 2 * reading.values.error[j] >= amount / 2 ? length : NaN;
}

/** `smooth` marks the functions that are known to have no singular point. */
export function alongPath(
  problem: Problem,
  path: readonly Numbers[],
  ceiling: number,
  smooth: readonly boolean[] = [],
): Witnesses {
  const geometry = new Geometry(problem.manifold);
  // A detour on the way out is no part of the trend.
  const all = path.map((x) => ({ x, depth: remoteness(geometry, x) }));
  const outward = all.filter(({ depth }, k) => all.every((later, l) => l <= k || later.depth >= depth));
  const stride = Math.ceil(outward.length / READINGS);
  const chosen = outward.filter((_, k) => k < READINGS || (outward.length - 1 - k) % stride === 0);
  const [readings, depths] = [chosen.map(({ x }) => new Reading(problem, x)), chosen.map(({ depth }) => depth)];
  const isAllowed = ({ feasible, values: { value, error } }: Reading): boolean =>
    feasible && value[0] <= ceiling + error[0];
  if (!readings.every(isAllowed)) return {};
  const reachesHorizon = Math.max(...depths) >= HORIZON.decades;
  const constraints = Array.from({ length: problem.constraintCount }, (_, i) => i + 1);

  function witness(j: number, measured: { k: number; value: number }[], y: string, what: string): Witness {
    const points = measured.map(({ k, value }): Sample => [depths[k], value]);
    const shown = measured.map(({ k }) => [...readings[k].x]);
    const below = j === 0 ? '' : `, while f stays below ${brief(ceiling)}`;
    const summary = `Along ${shown.length} feasible points, ${what} ${change(points)} with no sign of stopping${below}.`;
    const curve = { x: 'decades from the centre of the manifold', y, scale: 'signed-log', points } as const;
    return { summary, point: shown[shown.length - 1], path: shown, functions: [j], curve };
  }

  function firstUnbounded(functions: number[], quantity: Quantity, y: string, prefix: string): Witness | undefined {
    for (const j of functions) {
      // A path to the edge of a cone is bounded in its coordinates, and so is all that is smooth along it.
      if (smooth[j] && reachesHorizon && !isFarOut(geometry, path[path.length - 1])) continue;
      const measured = clearOf(readings.map((reading) => quantity(reading, j)));
      const samples = measured.map(({ k, value }): Sample => [depths[k], value]);
      if (samples.length < 2 || !isUnbounded(samples, reachesHorizon)) continue;
      const last = measured[measured.length - 1];
      const middle = measured.findLast(({ k }) => 2 * depths[k] <= samples[0][0] + depths[last.k]) ?? measured[0];
      const near = drawnIn(geometry, readings[0].x, readings[middle.k].x, readings[last.k].x, path[path.length - 1]);
      const onManifold = projectPoint(problem.manifold, near);
      const kept = onManifold && quantity(new Reading(problem, onManifold), j)?.value;
      const isCreep =
        last.value < HORIZON.value && (kept ?? NaN) - middle.value > KEPT_GAIN * (last.value - middle.value);
      if (isCreep) continue;
      const signed = measured.map(({ k, value }) => ({ k, value: j === 0 ? -value : value }));
      return witness(j, signed, y, prefix + functionName(problem, j));
    }
    return undefined;
  }

  const steep = once(() => firstUnbounded(constraints, steepness, '‖grad g‖', 'the length of the gradient of '));
  const curved = once(() => firstUnbounded(constraints, curvature, 'curvature of g', 'the curvature of '));

  function abrupt(): Witness | undefined {
    const [j] = steep()?.functions ?? [];
    if (j === undefined) return undefined;
    const amount = FIXED_CHANGE * Math.max(readings[0].values.value[j], steepness(readings[0], j)?.value ?? 0);
    const steps = readings
      .map((reading, k) => ({ k, value: stepThatChanges(problem, reading, j, amount) }))
      .filter(({ value }) => value > 0);
    if (steps.length < 2 || steps[0].value < GROWTH.steady ** 3 * steps[steps.length - 1].value) return undefined;
    const what = `the length of a step that changes ${functionName(problem, j)} by ${brief(amount / 2)}`;
    const found = witness(j, steps, 'step that changes g by a fixed amount', what);
    return { ...found, curve: found.curve && { ...found.curve, scale: 'log' } };
  }

  return {
    'bounded-objective': () => firstUnbounded([0], signedValue, 'f', ''),
    'bounded-constraints': () => firstUnbounded(constraints, signedValue, 'g', 'the value of ') ?? steep() ?? curved(),
    'bounded-constraint-gradients': steep,
    'radial-lipschitz-gradient': curved,
    'uniform-constraint-continuity': abrupt,
  };
}
