import { scaleQuantile } from 'd3-scale';
import { COLOURS, element, pixels, text, type Attributes } from './svg.ts';

export type DataPoint = readonly [x: number, y: number];

/** A panel's plotting area, for drawing in data coordinates. Whatever lies outside it is clipped. */
export interface PlotArea {
  /** From data to pixels. Not finite for a value that the axis cannot show. */
  x(value: number): number;
  y(value: number): number;
  readonly xDomain: readonly [number, number];
  readonly yDomain: readonly [number, number];
  /** The `d` of a path through the points, with a gap wherever one cannot be shown. */
  path(points: readonly DataPoint[]): string;
}

/** Anything drawn in a panel. Write one of your own for other shapes. */
export interface Mark {
  /** What the axes should cover. NaN leaves an axis free. */
  readonly extent?: readonly DataPoint[];
  /** `swatch` is drawn around the origin, about 20 pixels wide. */
  readonly legend?: { readonly label: string; readonly swatch: string };
  draw(frame: PlotArea): string;
}

export interface Style {
  /** Its name in the legend. */
  readonly label?: string;
  readonly colour?: string;
  readonly dashed?: boolean;
  readonly width?: number;
}

export type Shape = 'dot' | 'ring' | 'cross' | 'square';

const stroke = ({ colour = COLOURS.blue, dashed, width = 1.8 }: Style): Attributes => ({
  fill: 'none',
  stroke: colour,
  'stroke-width': width,
  'stroke-linejoin': 'round',
  'stroke-dasharray': dashed ? '5 4' : undefined,
});

const legendOf = ({ label }: Style, swatch: string): Mark['legend'] => (label ? { label, swatch } : undefined);
const lineSwatch = (style: Style): string => element('path', { d: 'M-10 0H10', ...stroke(style) });

function symbol(x: number, y: number, shape: Shape, colour: string, size: number): string {
  if (!Number.isFinite(x + y)) return '';
  if (shape === 'dot') return element('circle', { cx: x, cy: y, r: size, fill: colour });
  if (shape === 'ring') return element('circle', { cx: x, cy: y, r: size, ...stroke({ colour, width: 1.3 }) });
  const side = 2 * size;
  if (shape === 'square') return element('rect', { x: x - size, y: y - size, width: side, height: side, fill: colour });
  const d = `M${pixels(x - size)} ${pixels(y - size)}l${side} ${side}m0 ${-side}l${-side} ${side}`;
  return element('path', { d, ...stroke({ colour }) });
}

export function markers(points: readonly DataPoint[], style: Style & { shape?: Shape; size?: number } = {}): Mark {
  const { shape = 'dot', colour = COLOURS.blue, size = 3.5 } = style;
  return {
    extent: points,
    legend: legendOf(style, symbol(0, 0, shape, colour, size)),
    draw: (frame) => points.map(([x, y]) => symbol(frame.x(x), frame.y(y), shape, colour, size)).join(''),
  };
}

/** A line through the points, with a dot on each if `dots` is set. */
export function line(points: readonly DataPoint[], style: Style & { dots?: boolean } = {}): Mark {
  const dots = markers(style.dots ? points : [], { colour: style.colour, size: 2.2 });
  return {
    extent: points,
    legend: legendOf(style, lineSwatch(style)),
    draw: (frame) => element('path', { d: frame.path(points), ...stroke(style) }) + dots.draw(frame),
  };
}

/** A dashed line across the panel: at one x, at one y, or y ∝ x^slope through a point of a log-log plot. */
export function guide(where: { x: number } | { y: number } | { slope: number; through: DataPoint }, style: Style = {}) {
  const dashed = { colour: COLOURS.grey, dashed: true, width: 1.2, ...style };
  function ends({ xDomain, yDomain }: PlotArea): DataPoint[] {
    if ('x' in where) return yDomain.map((y) => [where.x, y]);
    if ('y' in where) return xDomain.map((x) => [x, where.y]);
    return xDomain.map((x) => [x, where.through[1] * (x / where.through[0]) ** where.slope]);
  }
  return {
    extent: [['x' in where ? where.x : NaN, 'y' in where ? where.y : NaN]],
    legend: legendOf(style, lineSwatch(dashed)),
    draw: (frame) => element('path', { d: frame.path(ends(frame)), ...stroke(dashed) }),
  } satisfies Mark;
}

/** Filled polygons, such as a feasible region. They do not widen the axes. */
export function region(polygons: readonly (readonly DataPoint[])[], style: Style & { opacity?: number } = {}): Mark {
  const fill = { fill: style.colour ?? COLOURS.sky, 'fill-opacity': style.opacity ?? 0.25 };
  return {
    legend: legendOf(style, element('rect', { x: -10, y: -5, width: 20, height: 10, ...fill })),
    draw: (frame) => element('path', { d: polygons.map((corners) => frame.path(corners)).join(''), ...fill }),
  };
}

/** A few words beside a point, on the side where there is more room. */
export function note([x, y]: DataPoint, content: string, { colour = COLOURS.black }: Style = {}): Mark {
  return {
    extent: [[x, y]],
    draw(frame) {
      const [left, top] = [frame.x(x), frame.y(y)];
      if (!Number.isFinite(left + top)) return '';
      const onLeft = left > (frame.x(frame.xDomain[0]) + frame.x(frame.xDomain[1])) / 2;
      const below = top < frame.y(frame.yDomain[1]) + 20;
      const anchor = { 'text-anchor': onLeft ? 'end' : 'start', fill: colour };
      return text(left + (onLeft ? -7 : 7), top + (below ? 16 : -7), content, anchor);
    },
  };
}

/** A box plot at a category's position: quartiles, whiskers to the extremes, and every value as a ring. */
export function box(position: number, values: readonly number[], style: Style = {}): Mark {
  const colour = style.colour ?? COLOURS.blue;
  const each = markers(
    values.map((value, k) => [position + 0.3 * ((k + 0.5) / values.length - 0.5), value]),
    { colour, shape: 'ring', size: 1.6 },
  );
  return {
    extent: each.extent,
    draw(frame) {
      // Quartiles of the heights, so that on a log axis they interpolate the logarithms.
      const heights = values.map(frame.y).filter(Number.isFinite);
      if (heights.length === 0) return '';
      const [upper, middle, lower] = scaleQuantile(heights, [1, 2, 3, 4]).quantiles().map(pixels);
      const [top, bottom] = [Math.min(...heights), Math.max(...heights)].map(pixels);
      const [left, centre, right] = [-0.3, 0, 0.3].map((shift) => pixels(frame.x(position + shift)));
      const outline = stroke({ colour, width: 1.2 });
      const body = { x: left, y: upper, width: right - left, height: lower - upper, 'fill-opacity': 0.15 };
      return [
        element('path', { d: `M${centre} ${top}V${upper}M${centre} ${lower}V${bottom}`, ...outline }),
        element('rect', { ...outline, ...body, fill: colour }),
        each.draw(frame),
        element('path', { d: `M${left} ${middle}H${right}`, ...stroke({ colour, width: 2.5 }) }),
      ].join('');
    },
  };
}
