import { fitAxis, type Axis } from './axis.ts';
import type { DataPoint, Mark, PlotArea } from './marks.ts';
import { COLOURS, element, FONT_SIZE, pixels, text, textWidth, wrap } from './svg.ts';

export interface Panel {
  readonly title?: string;
  readonly x?: Axis;
  readonly y?: Axis;
  /** Drawn in this order, so the last lies on top. */
  readonly marks: readonly Mark[];
}

export const LINE_HEIGHT = FONT_SIZE + 4;
/** Renderers fail on coordinates far outside the picture. */
const FAR = 1e5;

function pathThrough(points: readonly DataPoint[], x: PlotArea['x'], y: PlotArea['y']): string {
  let d = '';
  let previous: string | undefined;
  for (const point of points) {
    const [left, top] = [x(point[0]), y(point[1])];
    const here = Number.isFinite(left + top) ? `${pixels(left)} ${pixels(top)}` : undefined;
    if (here !== undefined && here !== previous) d += `${previous === undefined ? 'M' : 'L'}${here}`;
    previous = here;
  }
  return d;
}

/** Entries side by side, wrapped into rows. */
function drawLegend(marks: readonly Mark[], left: number, right: number, top: number) {
  const entries = new Map(marks.flatMap(({ legend }) => (legend ? [[legend.label, legend.swatch] as const] : [])));
  let [x, y] = [left, top];
  const drawn = [...entries].map(([label, swatch]) => {
    const width = 38 + textWidth(label);
    if (x > left && x + width > right) [x, y] = [left, y + LINE_HEIGHT];
    x += width;
    return element('g', { transform: `translate(${pixels(x - width + 10)} ${y})` }, swatch, text(15, 4, label));
  });
  return { drawn, bottom: entries.size > 0 ? y + LINE_HEIGHT : top };
}

/** A panel whose plotting area is `plotHeight` tall and begins `top` below its origin, where the title is. */
export function drawPanel(panel: Panel, width: number, plotHeight: number, top: number) {
  const { title = '', x: xAxis = {}, y: yAxis = {}, marks } = panel;
  const points = marks.flatMap(({ extent = [] }) => extent);
  const along = (k: number): number[] => points.map((point) => point[k]);
  const [xs, ys] = [fitAxis(xAxis, along(0), width / 85), fitAxis(yAxis, along(1), plotHeight / 45)];
  const left = (yAxis.label ? 32 : 14) + Math.max(24, ...ys.ticks.map(({ label }) => textWidth(label)));
  const [right, bottom] = [width - 20, top + plotHeight];
  const bounded = (value: number): number => (Number.isFinite(value) ? Math.max(-FAR, Math.min(FAR, value)) : NaN);
  const x = (value: number): number => bounded(left + xs.fraction(value) * (right - left));
  const y = (value: number): number => bounded(bottom - ys.fraction(value) * plotHeight);
  const frame: PlotArea = { x, y, xDomain: xs.domain, yDomain: ys.domain, path: (data) => pathThrough(data, x, y) };

  const centred = { 'text-anchor': 'middle' };
  const centre = (left + right) / 2;
  const xLabels = xs.ticks.map(({ label }) => wrap(label, (right - left) / xs.ticks.length));
  const labelled = bottom + LINE_HEIGHT * Math.max(1, ...xLabels.map((lines) => lines.length));
  const legend = drawLegend(marks, Math.min(left, 40), width, labelled + (xAxis.label ? 40 : 22));
  const grid = [
    ...(xAxis.categories ? [] : xs.ticks).map(({ value }) => `M${pixels(x(value))} ${top}V${bottom}`),
    ...ys.ticks.map(({ value }) => `M${pixels(left)} ${pixels(y(value))}H${right}`),
  ];
  const area = { x: left, y: top, width: right - left, height: plotHeight };
  const turned = { ...centred, transform: `translate(16 ${(top + bottom) / 2}) rotate(-90)` };
  const parts = [
    ...titleLines(title, width).map((row, k) =>
      text(Math.min(centre, width - textWidth(row, FONT_SIZE + 1) / 2), 14 + k * LINE_HEIGHT, row, {
        ...centred,
        'font-weight': 'bold',
      }),
    ),
    element('path', { d: grid.join(''), stroke: '#e8e8e8', fill: 'none' }),
    element('rect', { ...area, fill: 'none', stroke: COLOURS.grey }),
    ...xLabels.flatMap((lines, k) =>
      lines.map((row, j) => text(x(xs.ticks[k].value), bottom + (j + 1) * LINE_HEIGHT, row, centred)),
    ),
    ...ys.ticks.map(({ value, label }) => text(left - 6, y(value) + 4, label, { 'text-anchor': 'end' })),
    xAxis.label ? text(centre, labelled + 19, xAxis.label, centred) : '',
    yAxis.label ? text(0, 0, yAxis.label, turned) : '',
    // A nested picture clips without an id, so that many figures can share one HTML page.
    element(
      'svg',
      { ...area, viewBox: Object.values(area).map(pixels).join(' '), overflow: 'hidden' },
      ...marks.map((mark) => mark.draw(frame)),
    ),
    ...legend.drawn,
  ];
  return { parts: parts.filter(Boolean), height: legend.bottom };
}

export const titleLines = (title: string, width: number): string[] => wrap(title, width - 20, FONT_SIZE + 1);
