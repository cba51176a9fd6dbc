import { ONLY_VARIANT } from '../../../properties/law.ts';
import type { Counterexample, Sweep } from '../../../properties/runner/counterexample.ts';
import type { Moment, Report } from '../../../properties/runner/report.ts';
import { failedVariants, type LawResult } from '../../../properties/runner/results.ts';
import { formatNumber } from '../../../properties/text/values.ts';
import { COLOURS, guide, line, markers, note, renderFigure, type DataPoint, type Panel } from '../../plots/index.ts';
import { Markup, markup } from './markup.ts';
import { SUBPROBLEM_HEIGHT, subproblemPanel } from './subproblem-panel.ts';

const MOST_LABELLED = 12;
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
  const points = (keep: (ratio: number | null) => boolean) =>
    samples
      .filter(({ ratio }) => keep(ratio))
      .map(({ at, ratio }): DataPoint => [at, Math.max(floor, ratio ?? ceiling)]);
  const kinds = [
    { own: points((ratio) => ratio !== null && ratio <= 1), label: 'passes', colour: COLOURS.green },
    { own: points((ratio) => ratio !== null && ratio > 1), label: 'fails', colour: COLOURS.red },
    { own: points((ratio) => ratio === null), label: 'no valid answer', colour: COLOURS.red, shape: 'cross' as const },
  ];
  return {
    title: 'The error, as a multiple of what is allowed',
    x: { label: quantity, scale: 'log' },
    y: { scale: 'log' },
    marks: [
      guide({ y: 1 }, { label: 'allowed' }),
      guide({ x: at }, { label: 'this case', colour: COLOURS.blue }),
      line(
        points(() => true),
        { colour: COLOURS.grey, width: 0.6 },
      ),
      ...kinds.flatMap(({ own, ...style }) => (own.length > 0 ? markers(own, { ...style, size: 3 }) : [])),
    ],
  };
}

/** Where there is no error to measure, as with a crash: how common the failure is. */
function sharePanel({ variants }: LawResult, variant: string): Panel {
  const sides = [
    {
      name: variant === ONLY_VARIANT ? 'all cases' : variant,
      own: variants.filter((each) => each.variant === variant),
    },
    { name: 'elsewhere', own: variants.filter((each) => each.variant !== variant && each.cases > 0) },
  ].filter(({ own }) => own.length > 0);
  const marks = sides.flatMap(({ own }, k) => {
    const [failures, cases] = (['failures', 'cases'] as const).map((field) =>
      own.reduce((sum, each) => sum + each[field], 0),
    );
    const point: DataPoint = [k, (100 * failures) / Math.max(1, cases)];
    return [
      markers([point], { colour: failures > 0 ? COLOURS.red : COLOURS.green, size: 5 }),
      note(point, `${failures} of ${cases}`),
    ];
  });
  return {
    title: 'How often the law fails',
    x: { categories: sides.map(({ name }) => name) },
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

/** Each record at which some law first fails, with those laws. */
export function offences({ results }: Report): Map<number, LawResult[]> {
  const byRecord = new Map<number, LawResult[]>();
  for (const result of results)
    for (const { record } of failedVariants(result).map(({ failure }) => failure))
      if (record !== undefined) byRecord.set(record, [...(byRecord.get(record) ?? []), result]);
  return new Map([...byRecord].sort(([a], [b]) => a - b));
}

/** An audited run, record by record, with the offending ones marked. */
export function timelineFigures(moments: readonly Moment[], offending: readonly number[]): Markup {
  const series = (field: 'mu' | 'radius' | 'step') =>
    moments.map((moment): DataPoint => [moment.record, moment[field] ?? NaN]);
  function panel(title: string, main: DataPoint[], marks: Panel['marks']): Markup {
    const marked = main.filter(([record]) => offending.includes(record));
    const rules = offending.map((x) => guide({ x }, { colour: COLOURS.red }));
    const label = offending.length === 1 ? `offending step: record ${offending[0]}` : 'offending steps';
    const rings = marked.length > 0 ? [markers(marked, { label, shape: 'ring', size: 6, colour: COLOURS.red })] : [];
    const categories = moments.length <= MOST_LABELLED ? moments.map(({ record }) => String(record)) : undefined;
    return figure(
      { title, x: { label: 'record', categories }, y: { scale: 'log' }, marks: [...rules, ...marks, ...rings] },
      480,
    );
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
