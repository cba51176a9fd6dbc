// A trust-region subproblem in one or two dimensions, with the subject's step and a right one.
import { z } from 'zod';
import type { Counterexample } from '../../../properties/runner/counterexample.ts';
import { formatNumber } from '../../../properties/text/values.ts';
import { multiply } from '../../../src/linalg/matrix.ts';
import { dot, norm, unitVector } from '../../../src/linalg/vector.ts';
import { COLOURS, contours, guide, line, markers, region, type DataPoint, type Panel } from '../../plots/index.ts';

/** The height at which a panel's plotting area is `ASPECT` times as wide, so that the region looks round. */
export const SUBPROBLEM_HEIGHT = 250;
const ASPECT = 1.35;
/** Enough for curves to look smooth at this size. */
const POINTS = 160;

const vector = z.array(z.number()).min(1).max(2);
const subproblemSchema = z.object({
  H: z.array(vector),
  c: vector,
  radius: z.number().positive(),
  P: z.array(vector).optional(),
});

const across = (half: number): number[] => Array.from({ length: POINTS + 1 }, (_, k) => half * ((2 * k) / POINTS - 1));

export function subproblemPanel({ input, returned, rightAnswer, actual, expected }: Counterexample): Panel | undefined {
  const { data } = subproblemSchema.safeParse(input);
  if (!data || [data.H, ...data.H, data.P ?? data.H, ...(data.P ?? [])].some(({ length }) => length !== data.c.length))
    return undefined;
  const { H, c, P } = data;
  const size = P ? '√(dᵀP⁻¹d)' : '‖d‖';
  /** The point of the region's boundary at which v is the outward normal. */
  const boundary = (v: number[]): number[] => {
    const image = P ? multiply(P.flat(), v, c.length) : v;
    return Array.from(image, (entry) => (data.radius * entry) / Math.sqrt(dot(v, image)));
  };
  const radius = Math.max(...c.map((_, k) => boundary([...unitVector(c.length, k)])[k]));
  const model = (d: readonly number[]): number => dot(c, d) + dot(multiply(H.flat(), d, c.length), d) / 2;
  const steps = [
    { d: rightAnswer ?? expected, name: 'a right step', style: { shape: 'ring', size: 7, colour: COLOURS.green } },
    { d: returned ?? actual, name: "the subject's", style: { shape: 'cross', size: 5, colour: COLOURS.red } },
  ] as const;
  const known = steps.flatMap((step) => {
    const { data: d } = vector.length(c.length).safeParse(step.d);
    return d ? { ...step, d } : [];
  });
  const longest = Math.max(0, ...known.map(({ d }) => norm(d))) || radius;
  const half = 1.2 * Math.max(longest, Math.min(radius, 10 * longest));
  const x = { domain: [-ASPECT * half, ASPECT * half] as const };
  const place = (d: number[]): DataPoint => [d[0], d[1] ?? model(d)];
  const marked = known.map(({ d, name, style }) =>
    markers([place(d)], { ...style, label: `${name}: m = ${formatNumber(model(d), 5)}` }),
  );

  if (c.length === 1) {
    const curve = across(ASPECT * half).map((t) => place([t]));
    const borders = [-radius, radius].map((at) => guide({ x: at }, { label: `${size} = Δ` }));
    return { title: 'The model m(d)', x: { ...x, label: 'd' }, marks: [...borders, line(curve), ...marked] };
  }
  const disc = across(Math.PI).map((angle) => place(boundary([Math.cos(angle), Math.sin(angle)])));
  return {
    title: 'The contours of the model m(d)',
    x,
    y: { domain: [-half, half] },
    marks: [
      region([disc], { label: `${size} ≤ Δ` }),
      contours(model),
      ...known.flatMap(({ d, style: { colour } }) => [
        contours(model, [model(d)], { colour, width: 1 }),
        line([[0, 0], place(d)], { colour, dashed: true, width: 1.2 }),
      ]),
      ...marked,
    ],
  };
}
