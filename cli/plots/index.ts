// SVG charts: renderFigure({ title, panels: [{ x: { scale: 'log' }, marks: [line(points), guide({ y: 1 })] }] }).
export { renderFigure, type Panel } from './figure.ts';
export * from './marks.ts';
