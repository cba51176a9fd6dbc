import { SOLVER_NAMES, type SolverName } from '../../src/experiments/names.ts';
import type { Run } from '../../src/experiments/timed-run.ts';
import { box, COLOURS, guide, line, markers, renderFigure, type Axis, type Mark } from '../plots/index.ts';
import type { PaperFigures } from './paper.ts';

interface Moment {
  readonly seconds: number;
  readonly objective: number;
  readonly residual: number;
  readonly curvature: number;
}

/** One solver's run from the plotted start, beginning with the start itself at time 0. */
export interface History {
  readonly solver: SolverName;
  readonly points: readonly Moment[];
}

interface Results {
  readonly title: string;
  readonly runs: readonly Run[];
  readonly histories: readonly History[];
  readonly start: string;
  readonly paper?: PaperFigures;
}

/** In pixels, with room for the names of eight solvers side by side. */
const WIDTH = 760;
/** A residual of exactly zero has no place on a log axis. */
const LEAST_SHOWN = 1e-17;
const colourOf = (solver: SolverName): string => Object.values(COLOURS)[SOLVER_NAMES.indexOf(solver)];

function boxPlots({ title, runs, histories, paper }: Results): string {
  const solvers = histories.map(({ solver }) => solver);
  const boxes = solvers.map((solver, k) => {
    const residuals = runs
      .filter((run) => run.solver === solver)
      .map(({ residual }) => Math.max(residual, LEAST_SHOWN));
    return box(k, residuals, { colour: colourOf(solver) });
  });
  const published = solvers.flatMap((solver, k) => {
    const exponent = paper?.medians?.[solver];
    return exponent === undefined ? [] : [[k + 0.38, 10 ** exponent] as const];
  });
  const label = published.length > 0 ? "the paper's median, on its authors' instance" : undefined;
  return renderFigure({
    title,
    panelWidth: WIDTH,
    panels: [
      {
        title: 'Least residual from each start',
        x: { categories: solvers.map((solver) => solver.replace(/^(riptrm|rsqo)-/, '$1 ')) },
        y: { scale: 'log', label: 'KKT residual' },
        marks: [...boxes, markers(published, { shape: 'cross', colour: COLOURS.black, label })],
      },
    ],
    caption: 'Boxes span the quartiles and whiskers the extremes. Each ring is one start.',
  });
}

function overTime(
  results: Results,
  subject: string,
  y: Axis,
  value: (moment: Moment) => number,
  extra: Mark[] = [],
): string {
  const { title, histories, start } = results;
  // Time 0 has no place on a log axis, so every curve starts a little before the first iterate of any.
  const origin = Math.min(1, ...histories.map(({ points }) => points[1]?.seconds ?? 1)) / 2;
  const end = Math.max(...histories.map(({ points }) => points[points.length - 1].seconds));
  const curves = histories.map(({ solver, points }) =>
    line(
      points.map((moment) => [Math.max(origin, moment.seconds), value(moment)]),
      { label: solver, colour: colourOf(solver), width: solver.startsWith('riptrm') ? 2 : 1.2 },
    ),
  );
  return renderFigure({
    title,
    panelWidth: WIDTH,
    plotHeight: 320,
    panels: [
      {
        title: `${subject} over time, from start ${start}`,
        x: { scale: 'log', label: 'seconds', domain: [origin, 1.2 * Math.max(end, 2 * origin)] },
        y,
        marks: [...extra, ...curves],
      },
    ],
    caption: 'For RIPTRM, only the outer iterates are drawn. Each curve begins at the start point.',
  });
}

/** The paper's three plots, by the end of their file names. */
export function drawPictures(results: Results): Record<string, string> {
  const pictures = {
    boxes: boxPlots(results),
    residual: overTime(results, 'Residual', { scale: 'log', label: 'KKT residual' }, ({ residual }) =>
      Math.max(residual, LEAST_SHOWN),
    ),
  };
  if (results.histories.every(({ points }) => Number.isNaN(points[0].curvature))) return pictures;
  const axis: Axis = { scale: 'signed-log', label: 'least eigenvalue of Hess L along the active set' };
  const zero = guide({ y: 0 }, { colour: COLOURS.black });
  return {
    ...pictures,
    curvature: overTime(results, 'Second-order stationarity', axis, ({ curvature }) => curvature, [zero]),
  };
}
