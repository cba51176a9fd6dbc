// A failing run of a solver: where it went on its problem, and how it progressed.
import { z } from 'zod';
import { ClaimedPoint } from '../../../oracles/solver/claimed-point.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { Counterexample } from '../../../properties/runner/counterexample.ts';
import { codeOf } from '../../../properties/solver/formula.ts';
import { formulaProblemSchema } from '../../../properties/solver/planted.ts';
import { addScaled, norm, subtract, type Numbers } from '../../../src/linalg/vector.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import { pathPanel } from '../../falsify/region.ts';
import { COLOURS, contours, guide, line, markers, type DataPoint, type Panel } from '../../plots/index.ts';

/** From −0.5 to 1.5, closely enough for a curve to look smooth. */
const STEPS = Array.from({ length: 201 }, (_, k) => k / 100 - 0.5);

const SERIES = [
  ['residual', 'KKT residual', COLOURS.blue],
  ['distance', 'distance to the planted solution', COLOURS.green],
  ['step', 'Euclidean length of d', COLOURS.green],
  ['radius', 'radius Δ', COLOURS.orange],
  ['mu', 'μ', COLOURS.purple],
] as const;

type Moment = { record: number } & { [field in (typeof SERIES)[number][0]]?: number | null };

/** What is known of each record of a run, with the offending ones marked. */
export function historyPanel(moments: readonly Moment[], offending: readonly number[]): Panel {
  const lines = SERIES.flatMap(([field, label, colour]) => {
    const points = moments.map((moment): DataPoint => [moment.record, moment[field] ?? NaN]);
    return points.some(([, value]) => value > 0) ? line(points, { label, colour, dots: points.length <= 60 }) : [];
  });
  const rules = offending.map((x) => guide({ x }, { label: 'offending step', colour: COLOURS.red }));
  return { title: 'Along the run', x: { label: 'record' }, y: { scale: 'log' }, marks: [...rules, ...lines] };
}

export function runPanels({ input, path }: Counterexample): Panel[] {
  const problem = z.object({ problem: formulaProblemSchema }).safeParse(input).data?.problem;
  if (!problem || !path) return [];
  const { manifold, lower, upper } = problem;
  const [{ iterates, solution, offending }, space, f] = [path, new Geometry(manifold), codeOf(problem.objective)];
  const constraints = problem.constraints.map((g) => ({ ...g, ...codeOf(g) }));
  const [visited, end] = [iterates.map(({ x }) => x), iterates[iterates.length - 1].x];
  const landmarks = [
    { x: offending?.x, label: 'offending point', shape: 'ring' as const, size: 7, colour: COLOURS.red },
    { x: solution, label: 'planted solution', shape: 'ring' as const, size: 9, colour: COLOURS.green },
  ].flatMap(({ x, ...style }) => (x ? { x, ...style } : []));
  /** An equality counts as met within the distance `near`, so that its curve can be seen. */
  const isFeasible = (x: Numbers, near: number): boolean =>
    space.defect(x) <= near &&
    constraints.every((g) => (g.equality ? Math.abs(g.value(x)) <= near * norm(g.gradient(x)) : g.value(x) >= 0)) &&
    [...x].every((xk, k) => xk >= (lower?.[k] ?? -Infinity) && xk <= (upper?.[k] ?? Infinity));

  function overPlane(): Panel[] {
    const others = landmarks.map(({ x }) => x);
    const { marks, ...axes } = pathPanel(isFeasible, visited, others, COLOURS.blue);
    const rings = landmarks.map(({ x, ...style }) => markers([[x[0], x[1]]], style));
    return [{ title: 'The run, over the contours of f', ...axes, marks: [contours(f.value), ...marks, ...rings] }];
  }

  /** Along the chord from the answer to another point, carried back onto the manifold. */
  function alongChord(): Panel[] {
    const others = [...landmarks, { x: visited[0], label: 'start' }];
    const other = others.find(({ x }) => norm(subtract(x, end)) > 1e-9 * (1 + norm(end)));
    if (!other) return [];
    const chord = subtract(other.x, end);
    const points = STEPS.map((t) => projectPoint(manifold, addScaled(end, t, chord)));
    const curve = points.map((x, k): DataPoint => [STEPS[k], x ? f.value(x) : NaN]);
    const inside = curve.filter((_, k) => points[k] && isFeasible(points[k], norm(chord) / STEPS.length));
    const marks = [
      line(curve, { colour: COLOURS.grey, width: 1 }),
      markers(inside, { label: 'feasible', colour: COLOURS.sky, size: 2 }),
      markers([[0, f.value(end)]], { label: 'end', shape: 'cross', size: 5, colour: COLOURS.black }),
      markers([[1, f.value(other.x)]], other),
    ];
    return [{ title: 'The objective f, on a line through the end', x: { label: 'position on the line' }, marks }];
  }

  /** Not known without every multiplier, and those of bounds are never returned. */
  function residualAt(x: number[], y?: number[]): number | undefined {
    const point = ClaimedPoint.at({ space, problem: { objective: f, constraints }, start: x, tolerance: 0 }, x);
    if (!y || lower || upper || typeof point === 'string') return undefined;
    const rest = point.rows.flatMap(({ g, value, violation }, i) => [violation, g.equality ? 0 : y[i] * value]);
    return norm([...point.residual(y), ...rest]);
  }

  const distance = (x: number[]) => solution && space.separation(x, solution);
  const moments = iterates.map(({ x, y, ...rest }) => ({ ...rest, residual: residualAt(x, y), distance: distance(x) }));
  const history = historyPanel(moments, offending?.record === undefined ? [] : [offending.record]);
  const isTelling = iterates.length > 2 && history.marks.length > 0;
  return [...(end.length === 2 ? overPlane() : alongChord()), ...(isTelling ? [history] : [])];
}
