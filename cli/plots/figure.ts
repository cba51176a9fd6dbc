import { drawPanel, LINE_HEIGHT, titleLines, type Panel } from './panel.ts';
import { COLOURS, element, escapeXml, FONT_SIZE, text, wrap } from './svg.ts';

export interface Figure {
  readonly title?: string;
  /** Side by side. */
  readonly panels: readonly Panel[];
  /** A sentence or two under the panels. */
  readonly caption?: string;
  /** Of each panel, with its labels. Default 420. */
  readonly panelWidth?: number;
  /** Of each panel's plotting area. Default 260. */
  readonly plotHeight?: number;
}

// In pixels, to suit text of `FONT_SIZE`.
const MARGIN = 12;
const TITLE_SIZE = 15;

/** A complete SVG document, which can also stand inline in HTML. All text is escaped. */
export function renderFigure({ title = '', panels, caption = '', panelWidth = 420, plotHeight = 260 }: Figure): string {
  const width = panelWidth * Math.max(1, panels.length);
  const heading = wrap(title, width - 2 * MARGIN, TITLE_SIZE + 1);
  const top = 6 + 22 * heading.length;
  const titleRows = Math.max(0, ...panels.map((panel) => titleLines(panel.title ?? '', panelWidth).length));
  const drawn = panels.map((panel) => drawPanel(panel, panelWidth, plotHeight, 10 + titleRows * LINE_HEIGHT));
  const bottom = top + Math.max(0, ...drawn.map(({ height }) => height));
  const captionLines = wrap(caption, width - 2 * MARGIN);
  const height = bottom + captionLines.length * LINE_HEIGHT + 4;
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: 'img',
    fill: COLOURS.black,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': FONT_SIZE,
  };
  return `${element(
    'svg',
    root,
    element('title', {}, escapeXml(title || (panels[0]?.title ?? 'Plot'))),
    element('rect', { width, height, fill: '#ffffff' }),
    ...heading.map((row, k) => text(MARGIN, 20 + 22 * k, row, { 'font-size': TITLE_SIZE, 'font-weight': 'bold' })),
    ...drawn.map(({ parts }, k) => element('g', { transform: `translate(${k * panelWidth} ${top})` }, ...parts)),
    ...captionLines.map((row, k) => text(MARGIN, bottom + 8 + k * LINE_HEIGHT, row, { fill: '#555555' })),
  )}\n`;
}
