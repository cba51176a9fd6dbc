// The layout of a figure, from the top down. Lengths are in pixels, and suit text of `FONT_SIZE`.
import { fitAxis, type Axis } from './axis.ts';
import { COLOURS, type Mark } from './marks.ts';
import { element, escapeXml, FONT_SIZE, text, textWidth, wrap, type Attributes } from './svg.ts';

export interface Panel {
  readonly title?: string;
  readonly x?: Axis;
  readonly y?: Axis;
  /** Drawn in this order, so the last lies on top. */
  readonly marks: readonly Mark[];
}

interface Figure {
  readonly title?: string;
  /** Side by side. */
  readonly panels: readonly Panel[];
  readonly caption?: string;
  /** Of each panel, with its labels. */
  readonly panelWidth?: number;
  /** Of each panel's plotting area. */
  readonly plotHeight?: number;
}

/** Around a figure, from one line of text to the next, and of the heading: chosen by eye. */
const [MARGIN, LINE, TITLE_SIZE] = [12, FONT_SIZE + 4, 15];
const [CENTRED, BOLD] = [{ 'text-anchor': 'middle' }, { 'font-weight': 'bold' }];

const paragraph = (rows: readonly string[], x: number, top: number, attributes: Attributes): string[] =>
  rows.map((row, k) => text(x, top + (k + 1) * LINE, row, attributes));

/** Entries side by side, wrapped into rows. */
function drawLegend(marks: readonly Mark[], width: number, top: number) {
  const entries = new Map(marks.flatMap(({ legend }) => (legend?.label ? [[legend.label, legend]] : [])));
  let [x, y] = [width, top];
  const parts = [...entries].map(([label, { sign, colour }]) => {
    const own = 32 + textWidth(label);
    [x, y] = x + own > width ? [3 * MARGIN + own, y + LINE] : [x + own, y];
    return text(x - own, y, sign, { ...BOLD, 'font-size': TITLE_SIZE, fill: colour }) + text(x - own + 19, y, label);
  });
  return { parts, bottom: y };
}

/** Its plotting area is `height` tall, and begins at `top`. */
function drawPanel({ x: xAxis = {}, y: yAxis = {}, marks }: Panel, width: number, top: number, height: number) {
  const along = (k: number): number[] => marks.flatMap(({ extent = [] }) => extent.map((point) => point[k]));
  const [right, bottom] = [width - 20, top + height];
  const y = fitAxis(yAxis, along(1), height / 45, [bottom, top]);
  const left = (yAxis.label ? 32 : 14) + Math.max(24, ...y.ticks.map(({ label }) => textWidth(label)));
  const x = fitAxis(xAxis, along(0), width / 85, [left, right]);
  const xLabels = x.ticks.map(({ label }) => wrap(label, (right - left) / x.ticks.length));
  const labelled = bottom + LINE * Math.max(1, ...xLabels.map((rows) => rows.length)) + (xAxis.label ? 19 : 0);
  const legend = drawLegend(marks, width, labelled + 6);
  const grid = [
    ...(xAxis.categories ? [] : x.ticks).map(({ value }) => `M${x(value).toFixed(1)} ${top}V${bottom}`),
    ...y.ticks.map(({ value }) => `M${left.toFixed(1)} ${y(value).toFixed(1)}H${right}`),
  ];
  const area = { x: left, y: top, width: right - left, height };
  const viewBox = Object.values(area).map((length) => length.toFixed(2));
  const parts = [
    element('path', { d: grid.join(''), stroke: '#e8e8e8' }),
    element('rect', { ...area, fill: 'none', stroke: COLOURS.grey }),
    ...x.ticks.flatMap(({ value }, k) => paragraph(xLabels[k], x(value), bottom, CENTRED)),
    ...y.ticks.map(({ value, label }) => text(left - 6, y(value) + 4, label, { 'text-anchor': 'end' })),
    text((left + right) / 2, labelled, xAxis.label ?? '', CENTRED),
    text(-(top + bottom) / 2, 16, yAxis.label ?? '', { ...CENTRED, transform: 'rotate(-90)' }),
    // A nested picture clips without an id, so that many figures can share one HTML page.
    element('svg', { ...area, viewBox: viewBox.join(' ') }, ...marks.map((mark) => mark.draw(x, y))),
  ];
  return { parts: [...parts, ...legend.parts], bottom: legend.bottom };
}

/** A complete SVG document, which can also stand inline in HTML. All text is escaped. */
export function renderFigure({ title = '', panels, caption = '', panelWidth = 420, plotHeight = 260 }: Figure): string {
  const width = panelWidth * panels.length;
  const [heading, captions] = [wrap(title, width - 2 * MARGIN, TITLE_SIZE + 1), wrap(caption, width - 2 * MARGIN)];
  const titles = panels.map((panel) => wrap(panel.title ?? '', panelWidth - 2 * MARGIN, FONT_SIZE + 1));
  const top = heading.length * LINE + (title ? MARGIN : 0);
  const plotTop = top + LINE * Math.max(...titles.map((rows) => rows.length)) + MARGIN;
  const drawn = panels.map((panel) => drawPanel(panel, panelWidth, plotTop, plotHeight));
  const bottom = Math.max(...drawn.map((panel) => panel.bottom)) + 4;
  const height = bottom + captions.length * LINE + MARGIN;
  const root = { xmlns: 'http://www.w3.org/2000/svg', viewBox: `0 0 ${width} ${height}`, width, height, role: 'img' };
  const style = { 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': FONT_SIZE, 'stroke-linejoin': 'round' };
  const groups = drawn.map(({ parts }, k) => {
    const own = paragraph(titles[k], panelWidth / 2, top, { ...CENTRED, ...BOLD });
    return element('g', { transform: `translate(${k * panelWidth})` }, ...own, ...parts);
  });
  return `${element(
    'svg',
    { ...root, ...style, fill: COLOURS.black },
    element('title', {}, escapeXml(title || (panels[0].title ?? 'Plot'))),
    element('rect', { width, height, fill: '#ffffff' }),
    ...paragraph(heading, MARGIN, 4, { ...BOLD, 'font-size': TITLE_SIZE }),
    ...groups,
    ...paragraph(captions, MARGIN, bottom, { fill: '#555555' }),
  )}\n`;
}
