// What a panel can hold. Each mark is drawn in data coordinates, and clipped to the panel.
import type { Scale } from './axis.ts';
import { element, type Attributes } from './svg.ts';

/** Okabe and Ito's colours, which colour-blind readers can tell apart, and a grey for guides. */
export const COLOURS = {
  blue: '#0072b2',
  red: '#d55e00',
  green: '#009e73',
  purple: '#cc79a7',
  orange: '#e69f00',
  sky: '#56b4e9',
  black: '#222222',
  brown: '#8c6d31',
  grey: '#888888',
} as const;

export type DataPoint = readonly [x: number, y: number];

export interface Mark {
  /** What the axes should cover. NaN leaves an axis free. */
  readonly extent?: readonly DataPoint[];
  /** Its name in the legend, which shows it as a `sign` of its colour. */
  readonly legend?: { label?: string; sign: string; colour: string };
  draw(x: Scale, y: Scale): string;
}

interface Style {
  readonly label?: string;
  readonly colour?: string;
  readonly dashed?: boolean;
  readonly width?: number;
}

const isShown = (left: number, top: number): boolean => Number.isFinite(left + top);

/** With a gap wherever a point cannot be shown. A tenth of a pixel is as fine as any screen shows. */
function path(points: readonly DataPoint[], x: Scale, y: Scale, attributes: Attributes): string {
  const places = points.map(([a, b]) => (isShown(x(a), y(b)) ? `${x(a).toFixed(1)} ${y(b).toFixed(1)}` : ''));
  const steps = places.map((here, k) => (here && here !== places[k - 1] ? (places[k - 1] ? 'L' : 'M') + here : ''));
  return element('path', { d: steps.join(''), ...attributes });
}

const SIGNS = { dot: '●', ring: '○', cross: '×' };

export function markers(
  points: readonly DataPoint[],
  style: Style & { shape?: keyof typeof SIGNS; size?: number },
): Mark {
  const { label, colour = COLOURS.blue, shape = 'dot', size: r = 3.5 } = style;
  function symbol(cx: number, cy: number): string {
    const d = `M${(cx - r).toFixed(1)} ${(cy - r).toFixed(1)}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    if (shape === 'cross') return element('path', { d, stroke: colour, 'stroke-width': 1.8 });
    return element('circle', { cx, cy, r, ...(shape === 'dot' ? { fill: colour } : { fill: 'none', stroke: colour }) });
  }
  const draw: Mark['draw'] = (x, y) => points.map(([a, b]) => (isShown(x(a), y(b)) ? symbol(x(a), y(b)) : '')).join('');
  return { extent: points, legend: { label, sign: SIGNS[shape], colour }, draw };
}

/** A line through the points, with a dot on each if `dots` is set. */
export function line(points: readonly DataPoint[], style: Style & { dots?: boolean } = {}): Mark {
  const { label, colour = COLOURS.blue, dashed, width = 1.8 } = style;
  const dots = markers(style.dots ? points : [], { colour, size: 2.2 });
  const dashes = dashed ? '5 4' : undefined;
  const stroke = { fill: 'none', stroke: colour, 'stroke-width': width, 'stroke-dasharray': dashes };
  const legend = { label, sign: dashed ? '--' : '—', colour };
  return { extent: points, legend, draw: (x, y) => path(points, x, y, stroke) + dots.draw(x, y) };
}

/** A dashed line across the panel: at one x, at one y, or y ∝ x^slope through a point of a log-log plot. */
export function guide(at: { x: number } | { y: number } | { slope: number; through: DataPoint }, style?: Style): Mark {
  const dashed = { colour: COLOURS.grey, dashed: true, width: 1.2, ...style };
  function ends(x: Scale, y: Scale): DataPoint[] {
    if ('x' in at) return y.domain.map((b) => [at.x, b]);
    return x.domain.map((a) => [a, 'y' in at ? at.y : at.through[1] * (a / at.through[0]) ** at.slope]);
  }
  const place: DataPoint = ['x' in at ? at.x : NaN, 'y' in at ? at.y : NaN];
  return { ...line([place], dashed), draw: (x, y) => line(ends(x, y), dashed).draw(x, y) };
}

/** Filled polygons, such as a feasible region. They do not widen the axes. */
export function region(polygons: readonly (readonly DataPoint[])[], { label, colour = COLOURS.sky }: Style = {}): Mark {
  const corners = polygons.flatMap((polygon): DataPoint[] => [...polygon, [NaN, NaN]]);
  const draw: Mark['draw'] = (x, y) => path(corners, x, y, { fill: colour, 'fill-opacity': 0.25 });
  return { legend: { label, sign: '■', colour }, draw };
}

/** Grid lines, as shares of a panel's side: a contour bends by little between two. */
const GRID = Array.from({ length: 61 }, (_, k) => k / 60);
/** By default, the shares of the panel that lie below the contours. They crowd near a minimum. */
const BELOW = [0.005, 0.03, 0.08, 0.16, 0.27, 0.4, 0.55, 0.7, 0.85];

/** Level curves of f over the whole panel, by marching squares. */
export const contours = (f: (x: number[]) => number, levels?: number[], style?: Style): Mark => ({
  draw(x, y) {
    const [columns, rows] = [x, y].map(({ domain: [low, high] }) => GRID.map((share) => low + (high - low) * share));
    const grid = columns.map((a) => rows.map((b) => [a, b, f([a, b])]));
    const cells = grid
      .slice(1)
      .flatMap((right, i) => right.slice(1).map((corner, j) => [grid[i][j], right[j], corner, grid[i][j + 1]]));
    const heights = Float64Array.from(cells.map((cell) => cell[0][2]).filter(Number.isFinite)).sort();
    const crossings = (level: number, cell: number[][]) =>
      cell.flatMap(([a, b, height], k): DataPoint[] => {
        const [c, d, next] = cell[(k + 1) % 4];
        const t = (level - height) / (next - height);
        return height < level !== next < level ? [[a + t * (c - a), b + t * (d - b)]] : [];
      });
    const drawn = levels ?? BELOW.map((share) => heights[Math.floor(share * heights.length)]);
    const segments = drawn.flatMap((level) => cells.flatMap((cell) => crossings(level, cell).concat([[NaN, NaN]])));
    return line(segments, { colour: COLOURS.grey, width: 0.5, ...style }).draw(x, y);
  },
});
