// The feasible region of a problem in the plane of its first two coordinates, for pictures.
import type { Sample } from '../../oracles/assumptions/evidence.ts';
import { toVector } from '../../src/linalg/vector.ts';
import type { CompiledSetup } from './compiled-setup.ts';

export type Interval = readonly [low: number, high: number];

const COLUMNS = 100;
const ROWS = 60;
const BISECTIONS = 10;

const across = ([low, high]: Interval, count: number): number[] =>
  Array.from({ length: count + 1 }, (_, k) => low + ((high - low) * k) / count);

/** The stretches of a line on which `holds`, found on a grid and then sharpened. */
function stretches(grid: number[], holds: (t: number) => boolean): Interval[] {
  function edge(inside: number, outside: number | undefined): number {
    for (let k = 0; k < BISECTIONS && outside !== undefined; k++) {
      const middle: number = (inside + outside) / 2;
      if (holds(middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  }
  const marks = grid.map(holds);
  const starts = grid.flatMap((t, k) => (marks[k] && !marks[k - 1] ? [edge(t, grid[k - 1])] : []));
  const ends = grid.flatMap((t, k) => (marks[k] && !marks[k + 1] ? [edge(t, grid[k + 1])] : []));
  return starts.map((start, k) => [start, ends[k]]);
}

/** Polygons that cover the feasible part of the window. `end` is on the grid, so that a cusp or a wall there is not lost. */
export function regionWhere(
  feasible: (a: number, b: number) => boolean,
  window: readonly [Interval, Interval],
  end: readonly number[],
): Sample[][] {
  const [columns, rows] = [COLUMNS, ROWS].map((count, k) =>
    [...across(window[k], count), end[k]].sort((a, b) => a - b),
  );
  const polygons: { lower: Sample[]; upper: Sample[] }[] = [];
  let open: typeof polygons = [];
  for (const a of columns) {
    const column = stretches(rows, (b) => feasible(a, b));
    if (column.length !== open.length) polygons.push(...(open = column.map(() => ({ lower: [], upper: [] }))));
    column.forEach(([low, high], k) => {
      open[k].lower.push([a, low]);
      open[k].upper.push([a, high]);
    });
  }
  return polygons.map(({ lower, upper }) => [...lower, ...upper.reverse()]);
}

/** The other coordinates are those of the run's end. */
export function feasibleRegion({ problem, run }: CompiledSetup, window: readonly [Interval, Interval]): Sample[][] {
  const end = run().result.x;
  const feasible = (a: number, b: number): boolean =>
    problem.evaluate(toVector([a, b, ...end.slice(2)])).constraints.every((g) => g >= 0);
  return regionWhere(feasible, window, end);
}
