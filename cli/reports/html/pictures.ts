import type { Counterexample, Sweep } from '../../../properties/runner/counterexample.ts';
import { COLOURS, guide, line, markers, renderFigure, type DataPoint, type Panel } from '../../plots/index.ts';
import { groupBy } from '../content.ts';
import { Markup, markup } from './markup.ts';
import { historyPanel, runPanels } from './run-panels.ts';
import { SUBPROBLEM_HEIGHT, subproblemPanel } from './subproblem-panel.ts';

/** Smaller ratios would squeeze the border at 1 to the top of the plot. */
const LEAST_RATIO = 1e-6;
/** About the width of a plotting area, so that a plane is drawn to one scale. */
const PLANE_HEIGHT = 310;

const figure = (panel: Panel, panelWidth = 400, plotHeight = 190): Markup =>
  markup`<figure>${new Markup(renderFigure({ panels: [panel], panelWidth, plotHeight }))}</figure>`;

function ratePanel({ order, samples }: NonNullable<Counterexample['rate']>): Panel {
  const measured = samples.map(({ t, size }): DataPoint => [t, size ?? NaN]);
  const noise = samples.map(({ t, noise }): DataPoint => [t, noise ?? NaN]);
  const through = measured.find(([, size]) => size > 0) ?? [1, 1];
  return {
    title: `The remainder should fall at order ${order} or faster`,
    x: { label: 'step size t', scale: 'log' },
    y: { label: 'remainder', scale: 'log' },
    marks: [
      guide({ slope: order, through }, { label: `order ${order}`, colour: COLOURS.blue }),
      line(noise, { label: 'noise', colour: COLOURS.grey, width: 1 }),
      line(measured, { label: 'measured', colour: COLOURS.red, dots: true }),
    ],
  };
}

function sweepPanel({ quantity, at, samples }: Sweep): Panel {
  // An exact answer lies on the floor of the plot, and no answer on its ceiling.
  const ratios = samples.flatMap(({ ratio }) => ratio || []);
  const [floor, ceiling] = [Math.max(LEAST_RATIO, Math.min(0.01, ...ratios)), 10 * Math.max(10, ...ratios)];
  const place = ({ at, ratio }: Sweep['samples'][number]): DataPoint => [at, Math.max(floor, ratio ?? ceiling)];
  const styles = {
    passes: { colour: COLOURS.green },
    fails: { colour: COLOURS.red },
    'no valid answer': { colour: COLOURS.red, shape: 'cross' },
  } as const;
  const kinds = groupBy(samples, ({ ratio }) => (ratio === null ? 'no valid answer' : ratio > 1 ? 'fails' : 'passes'));
  return {
    title: 'The error, as a multiple of what is allowed',
    x: { label: quantity, scale: 'log' },
    y: { scale: 'log' },
    marks: [
      guide({ y: 1 }, { label: 'allowed' }),
      guide({ x: at }, { label: 'this case', colour: COLOURS.blue }),
      line(samples.map(place), { colour: COLOURS.grey, width: 0.6 }),
      ...kinds.map(([label, own]) => markers(own.map(place), { ...styles[label], label, size: 3 })),
    ],
  };
}

/** The plots that show what the text of a failure does not. Some failures, such as a crash, have none. */
export function failureFigures(failure: Counterexample): Markup {
  const [{ rate, sweep, where }, subproblem] = [failure, subproblemPanel(failure)];
  if (subproblem)
    return markup`<div>${figure(subproblem, 400, SUBPROBLEM_HEIGHT)}${where && sweep && figure(sweepPanel(sweep))}</div>`;
  const panels = sweep ? [sweepPanel(sweep)] : rate ? [ratePanel(rate)] : runPanels(failure);
  return markup`<div>${panels.map((panel) => figure(panel, 400, panel.y?.domain && PLANE_HEIGHT))}</div>`;
}

export const timelineFigure = (...run: Parameters<typeof historyPanel>): Markup =>
  figure(historyPanel(...run), 720, 240);
