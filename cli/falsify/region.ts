// Paths over a feasible region, in the plane of the first two coordinates.
import type { Sample } from '../../oracles/assumptions/evidence.ts';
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

/** The `spacing` of the grid is the width below which a feasible set would not be seen. */
type Feasibility = (x: number[], spacing: number) => boolean;

/** The window holds the `other` points too. The remaining coordinates are those of the path's end. */
export function pathPanel(isFeasible: Feasibility, path: number[][], other: number[][], colour: string): Panel {
  const end = path[path.length - 1];
  const ranges = [0, 1].map((k) => [Math.min, Math.max].map((most) => most(...[...path, ...other].map((x) => x[k]))));
  const half = 0.7 * Math.max(...ranges.map(([low, high]) => high - low)) || 1;
  const domains = ranges.map(([low, high]): [number, number] => [(low + high) / 2 - half, (low + high) / 2 + half]);
  // The end is on the grid, so that a cusp there is not lost.
  const grid = domains.map(([low], k) =>
    [...Array.from({ length: GRID[k] + 1 }, (_, j) => low + (2 * half * j) / GRID[k]), end[k]].sort((a, b) => a - b),
  );
  const feasible = polygonsWhere((a, b) => isFeasible([a, b, ...end.slice(2)], (2 * half) / GRID[0]), grid);
  const [points, style] = [path.map((x): Sample => [x[0], x[1]]), { colour: COLOURS.black, size: 5 }];
  const marks = [
    region(feasible, { label: 'feasible' }),
    line(points, { colour, dots: true }),
    ...(path.length > 1 ? [markers(points.slice(0, 1), { ...style, label: 'start', shape: 'ring' })] : []),
    markers(points.slice(-1), { ...style, label: path.length > 1 ? 'end' : 'the point', shape: 'cross' }),
  ];
  return { x: { label: 'x0', domain: domains[0] }, y: { label: 'x1', domain: domains[1] }, marks };
}
