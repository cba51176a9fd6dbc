// SVG charts: renderFigure({ title, panels: [{ x: { scale: 'log' }, marks: [line(points), guide({ y: 1 })] }] }).
export type { Axis } from './axis.ts';
export { renderFigure, type Figure } from './figure.ts';
export { box, guide, line, markers, note, region, type DataPoint, type PlotArea, type Mark, type Style } from './marks.ts';
export type { Panel } from './panel.ts';
export { COLOURS, element, escapeXml, text } from './svg.ts';
