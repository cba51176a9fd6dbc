// Paths over the feasible region of a Euclidean problem, in the plane of its first two coordinates.
import type { Sample } from '../../oracles/assumptions/evidence.ts';
import { toVector } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { COLOURS, line, markers, region, type Panel } from '../plots/index.ts';

/** Lines of the grid: about one for each pixel of a panel's height, and for every third of its width. */
const GRID = [100, 260];

/** Polygons that cover the feasible points of a grid. */
function polygonsWhere(isFeasible: (a: number, b: number) => boolean, [columns, rows]: number[][]): Sample[][] {
  const polygons: Sample[][] = [];
  let open: Sample[][] = [];
  for (const a of columns) {
    const marks = rows.map((b) => isFeasible(a, b));
    const [lows, highs] = [-1, 1].map((side) => rows.filter((_, k) => marks[k] && !marks[k + side]));
    if (lows.length !== open.length) polygons.push(...(open = lows.map(() => [])));
    open.forEach((polygon, k) => polygon.splice(polygon.length / 2, 0, [a, lows[k]], [a, highs[k]]));
  }
  return polygons;
}

/** The window holds the `other` path too. The remaining coordinates are those of the path's end. */
export function pathPanel(problem: Problem, path: number[][], other: number[][], colour: string): Panel {
  const end = path[path.length - 1];
  const ranges = [0, 1].map((k) => [Math.min, Math.max].map((most) => most(...[...path, ...other].map((x) => x[k]))));
  const half = 0.7 * Math.max(...ranges.map(([low, high]) => high - low)) || 1;
  const domains = ranges.map(([low, high]): [number, number] => [(low + high) / 2 - half, (low + high) / 2 + half]);
  // The end is on the grid, so that a cusp there is not lost.
  const grid = domains.map(([low], k) =>
    [...Array.from({ length: GRID[k] + 1 }, (_, j) => low + (2 * half * j) / GRID[k]), end[k]].sort((a, b) => a - b),
  );
  const isFeasible = (a: number, b: number): boolean =>
    problem.evaluate(toVector([a, b, ...end.slice(2)])).constraints.every((g) => g >= 0);
  const [points, style] = [path.map((x): Sample => [x[0], x[1]]), { colour: COLOURS.black, size: 5 }];
  const marks = [
    region(polygonsWhere(isFeasible, grid), { label: 'feasible' }),
    line(points, { colour, dots: true }),
    ...(path.length > 1 ? [markers(points.slice(0, 1), { ...style, label: 'start', shape: 'ring' })] : []),
    markers(points.slice(-1), { ...style, label: path.length > 1 ? 'end' : 'the point', shape: 'cross' }),
  ];
  return { x: { label: 'x0', domain: domains[0] }, y: { label: 'x1', domain: domains[1] }, marks };
}
