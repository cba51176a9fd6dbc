import type { Counterexample, Sweep } from '../../../properties/runner/counterexample.ts';
import type { Moment } from '../../../properties/runner/report.ts';
import type { LawResult } from '../../../properties/runner/results.ts';
import { formatNumber } from '../../../properties/text/values.ts';
import { sum } from '../../../src/linalg/vector.ts';
import { COLOURS, guide, line, markers, note, renderFigure, type DataPoint, type Panel } from '../../plots/index.ts';
import { groupBy, variantNames } from '../content.ts';
import { Markup, markup } from './markup.ts';
import { SUBPROBLEM_HEIGHT, subproblemPanel } from './subproblem-panel.ts';

/** More labels than this would overlap on a panel's axis. */
const MOST_LABELLED = 12;
/** Smaller ratios would squeeze the border at 1 to the top of the plot. */
const LEAST_RATIO = 1e-6;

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

function vectorPanel(expected: readonly (number | null)[], actual: readonly (number | null)[]): Panel {
  const points = (values: readonly (number | null)[]) => values.map((value, k): DataPoint => [k, value ?? NaN]);
  const gaps = points(actual).map(([k, value]) => Math.abs(value - (expected[k] ?? NaN)) || 0);
  const widest = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b), 0));
  const categories = actual.length <= MOST_LABELLED ? actual.map((_, k) => String(k)) : undefined;
  return {
    title: `Coordinate ${widest} is furthest off, by ${formatNumber(gaps[widest], 2)}`,
    x: { label: 'coordinate', categories },
    marks: [
      markers(points(expected), { label: 'expected', shape: 'ring', size: 6 }),
      markers(points(actual), { label: 'actual', shape: 'cross', colour: COLOURS.red }),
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

/** Where there is no error to measure, as with a crash: how common the failure is. */
function sharePanel({ variants }: LawResult, variant: string): Panel {
  const judged = variants.filter((each) => each.variant === variant || each.cases > 0);
  const sides = groupBy(judged, (each) =>
    each.variant !== variant ? 'elsewhere' : variantNames([each]) || 'all cases',
  );
  const marks = sides.flatMap(([, own], k) => {
    const [failures, cases] = [sum(own.map((each) => each.failures)), sum(own.map((each) => each.cases))];
    const point: DataPoint = [k, (100 * failures) / Math.max(1, cases)];
    const colour = failures > 0 ? COLOURS.red : COLOURS.green;
    return [markers([point], { colour, size: 5 }), note(point, `${failures} of ${cases}`)];
  });
  return {
    title: 'How often the law fails',
    x: { categories: sides.map(([name]) => name) },
    y: { label: '% of cases', domain: [-5, 105] },
    marks,
  };
}

/** The picture that says most about a failure. */
export function failureFigure(result: LawResult, failure: Counterexample): Markup {
  const { variant, rate, sweep, where, expected, actual } = failure;
  const subproblem = subproblemPanel(failure);
  if (subproblem)
    return markup`<div>${figure(subproblem, 400, SUBPROBLEM_HEIGHT)}${where && sweep && figure(sweepPanel(sweep))}</div>`;
  if (sweep) return figure(sweepPanel(sweep));
  if (rate) return figure(ratePanel(rate));
  if (Array.isArray(expected) && Array.isArray(actual) && actual.length > 0)
    return figure(vectorPanel(expected, actual));
  return figure(sharePanel(result, variant));
}

/** An audited run, record by record, with the offending ones marked. */
export function timelineFigures(moments: readonly Moment[], offending: readonly number[]): Markup {
  const series = (field: 'mu' | 'radius' | 'step') =>
    moments.map((moment): DataPoint => [moment.record, moment[field] ?? NaN]);
  function panel(title: string, main: DataPoint[], marks: Panel['marks']): Markup {
    const marked = main.filter(([record]) => offending.includes(record));
    const rules = offending.map((record) => guide({ x: record }, { colour: COLOURS.red }));
    const label = offending.length === 1 ? `offending step: record ${offending[0]}` : 'offending steps';
    const rings = marked.length > 0 ? [markers(marked, { label, shape: 'ring', size: 6, colour: COLOURS.red })] : [];
    const categories = moments.length <= MOST_LABELLED ? moments.map(({ record }) => String(record)) : undefined;
    const x = { label: 'record', categories };
    return figure({ title, x, y: { scale: 'log' }, marks: [...rules, ...marks, ...rings] }, 480);
  }
  const dots = moments.length <= 60;
  return markup`<div class="figures">${[
    panel('The radius and the step', series('radius'), [
      line(series('step'), { label: 'Euclidean length of d', colour: COLOURS.green, width: 1.2, dots }),
      line(series('radius'), { label: 'radius Δ', dots }),
    ]),
    panel('The barrier parameter', series('mu'), [line(series('mu'), { label: 'μ', dots })]),
  ]}</div>`;
}
