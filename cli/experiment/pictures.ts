import { scaleQuantile } from 'd3-scale';
import { SOLVER_NAMES, type SolverName } from '../../src/experiments/names.ts';
import type { TimedSample } from '../../src/experiments/timed-run.ts';
import { COLOURS, guide, line, markers, region, renderFigure, type DataPoint, type Mark } from '../plots/index.ts';
import type { PaperFigures } from './paper.ts';
import type { JudgedRun } from './table.ts';

/** One solver's run from the plotted start, beginning with the start itself at time 0. */
export interface History {
  readonly solver: SolverName;
  readonly points: readonly (TimedSample & { curvature: number })[];
}

interface Results {
  readonly title: string;
  readonly runs: readonly JudgedRun[];
  readonly histories: readonly History[];
  readonly start: string;
  readonly paper?: PaperFigures;
}

/** In pixels, with room for the names of eight solvers side by side. */
const WIDTH = 760;
const RESIDUAL = { scale: 'log', label: 'KKT residual' } as const;
const CURVATURE = { scale: 'signed-log', label: 'least eigenvalue of Hess L along the active set' } as const;
/** A residual of exactly zero has no place on a log axis. */
const shown = ({ residual }: { residual: number }): number => Math.max(residual, 1e-17);
const colourOf = (solver: SolverName): string => Object.values(COLOURS)[SOLVER_NAMES.indexOf(solver)];

/** A box plot at `k` on a log axis, whose quartiles interpolate the logarithms. */
export function box(k: number, values: readonly number[], colour: string): Mark[] {
  const exponents = scaleQuantile(values.map(Math.log10), [1, 2, 3, 4]).quantiles();
  const [lower, middle, upper] = exponents.map((t) => [k - 0.3, k + 0.3].map((x): DataPoint => [x, 10 ** t]));
  const whiskers = [Math.min(...values), Math.max(...values)].map((value): DataPoint => [k, value]);
  const rings = values.map((value, i): DataPoint => [k + 0.3 * ((i + 0.5) / values.length - 0.5), value]);
  return [
    region([[...lower, ...upper.toReversed()]], { colour }),
    line(whiskers, { colour, width: 1.2 }),
    markers(rings, { colour, shape: 'ring', size: 1.6 }),
    line(middle, { colour, width: 2.5 }),
  ];
}

function boxPlots({ title, runs, histories, paper }: Results): string {
  const marks = histories.flatMap(({ solver }, k) => {
    const own = box(k, runs.filter((run) => run.solver === solver).map(shown), colourOf(solver));
    const [exponent, label] = [paper?.medians?.[solver], "the paper's median, on its authors' instance"];
    if (exponent === undefined) return own;
    return [...own, markers([[k + 0.38, 10 ** exponent]], { shape: 'cross', colour: COLOURS.black, label })];
  });
  const x = { categories: histories.map(({ solver }) => solver.replace(/^(riptrm|rsqo)-/, '$1 ')) };
  const panels = [{ title: 'Least residual from each start', x, y: RESIDUAL, marks }];
  const caption = 'Boxes span the quartiles and whiskers the extremes. Each ring is one start.';
  return renderFigure({ title, panelWidth: WIDTH, panels, caption });
}

function overTime({ title, histories, start }: Results, y: typeof RESIDUAL | typeof CURVATURE): string {
  // Time 0 has no place on a log axis, so every curve starts a little before the first iterate of any.
  const origin = Math.min(1, ...histories.map(({ points }) => points[1]?.seconds ?? 1)) / 2;
  const end = Math.max(2 * origin, ...histories.map(({ points }) => points[points.length - 1].seconds));
  const curves = histories.map(({ solver, points }) => {
    const curve = points.map((at): DataPoint => [
      Math.max(origin, at.seconds),
      y === RESIDUAL ? shown(at) : at.curvature,
    ]);
    return line(curve, { label: solver, colour: colourOf(solver), width: solver.startsWith('riptrm') ? 2 : 1.2 });
  });
  const [subject, marks] =
    y === RESIDUAL ? ['Residual', curves] : ['Second-order stationarity', [guide({ y: 0 }), ...curves]];
  const x = { scale: 'log', label: 'seconds', domain: [origin, 1.2 * end] } as const;
  const panels = [{ title: `${subject} over time, from start ${start}`, x, y, marks }];
  const caption = 'For RIPTRM, only the outer iterates are drawn. Each curve begins at the start point.';
  return renderFigure({ title, panelWidth: WIDTH, plotHeight: 320, panels, caption });
}

/** The paper's three plots, by the end of their file names. */
export function drawPictures(results: Results): Record<string, string> {
  const pictures = { boxes: boxPlots(results), residual: overTime(results, RESIDUAL) };
  const hasCurvature = results.histories.some(({ points }) => !Number.isNaN(points[0].curvature));
  return hasCurvature ? { ...pictures, curvature: overTime(results, CURVATURE) } : pictures;
}
