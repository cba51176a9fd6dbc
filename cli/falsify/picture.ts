// The witness, then the case beside its control on the same axes.
import type { Curve, Sample } from '../../oracles/assumptions/evidence.ts';
import { feasibleRegion, type Interval } from '../../properties/falsify/region.ts';
import type { MeasuredSetup, MeasuredPair } from '../../properties/falsify/measured-pair.ts';
import { COLOURS, guide, line, markers, note, region, renderFigure, type Mark, type Panel } from '../plots/index.ts';

const FEW_POINTS = 40;
const SLOPE_COLOURS = [COLOURS.grey, COLOURS.purple];

const showable = ({ points, scale }: Curve): Sample[] =>
  points.filter(([x, y]) => Number.isFinite(x + y) && (y > 0 || !scale.startsWith('log')));

const axesOf = ({ x, y, scale }: Curve): Pick<Panel, 'x' | 'y'> => ({
  x: { label: x, scale: scale === 'log-log' ? 'log' : 'linear' },
  y: { label: y, scale: scale === 'log-log' ? 'log' : scale },
});

const trace = (curve: Curve, colour: string, label?: string): Mark =>
  line(showable(curve), { colour, label, dots: curve.points.length <= FEW_POINTS });

/** Reference slopes pass through the rightmost point of `anchor`. */
function guides({ slopes = [], level }: Curve, anchor: Curve): Mark[] {
  const [through] = showable(anchor).sort(([a], [b]) => b - a);
  return [
    ...(through ? slopes : []).map((slope, k) =>
      guide({ slope, through }, { label: `slope ${slope}`, colour: SLOPE_COLOURS[k] }),
    ),
    ...(level ? [guide({ y: level.value }, { label: level.label })] : []),
  ];
}

export const curveAlone = (curve: Curve): Omit<Panel, 'title'> => ({
  ...axesOf(curve),
  marks: [...guides(curve, curve), trace(curve, COLOURS.red)],
});

function witnessPanel(violating: Curve, control: Curve | undefined): Panel {
  const hasControl = control && showable(control).length > 0;
  return {
    title: 'Witness',
    ...axesOf(violating),
    marks: [
      ...guides(violating, violating),
      trace(violating, COLOURS.red, 'case'),
      hasControl
        ? trace(control, COLOURS.blue, 'control')
        : line([], { colour: 'none', label: 'control: nothing to measure' }),
    ],
  };
}

function curvePanel(
  { judgement: { curve } }: MeasuredSetup,
  other: MeasuredSetup,
  colour: string,
): Omit<Panel, 'title'> {
  const [own, others] = [showable(curve), showable(other.judgement.curve)];
  const sameAxes: Mark = { extent: others, draw: () => '' };
  const middle = others[Math.floor(others.length / 2)];
  const remark = own.length === 0 && middle ? [note(middle, 'zero, to rounding', { colour })] : [];
  return { ...axesOf(curve), marks: [sameAxes, ...guides(curve, curve), trace(curve, colour), ...remark] };
}

const pathOf = ({ compiled }: MeasuredSetup): Sample[] =>
  [...compiled.run().records(), compiled.run().result].map(({ x }) => [x[0], x[1]]);

/** Holds both paths with room to spare, and is as wide as it is high. */
function windowAround(points: Sample[]): [Interval, Interval] {
  const [xs, ys] = [0, 1].map((k) =>
    [Math.min, Math.max].map((extreme) => extreme(...points.map((point) => point[k]))),
  );
  const half = 0.7 * Math.max(xs[1] - xs[0], ys[1] - ys[0]) || 1;
  const around = ([low, high]: number[]): Interval => [(low + high) / 2 - half, (low + high) / 2 + half];
  return [around(xs), around(ys)];
}

function pathPanel(side: MeasuredSetup, other: MeasuredSetup, colour: string): Omit<Panel, 'title'> {
  const path = pathOf(side);
  const window = windowAround([...path, ...pathOf(other)]);
  return {
    x: { label: 'x0', domain: window[0] },
    y: { label: 'x1', domain: window[1] },
    marks: [
      region(feasibleRegion(side.compiled, window), { label: 'feasible' }),
      line(path, { colour, dots: true }),
      markers(path.slice(0, 1), { label: 'start', shape: 'ring', colour: COLOURS.black, size: 5 }),
      markers(path.slice(-1), { label: 'end', shape: 'cross', colour: COLOURS.black, size: 5 }),
    ],
  };
}

export function drawPair(example: MeasuredPair): string {
  const { assumption, conclusion, case: violating } = example;
  const control = example.control();
  const { manifold } = violating.compiled.problem;
  const { port } = violating.compiled.setup;
  const inPlane = manifold.kind === 'euclidean' && violating.compiled.start.x.length >= 2;
  const panel = conclusion.showsPath && inPlane ? pathPanel : curvePanel;
  const outcome = ({ judgement }: MeasuredSetup): string => (judgement.verdict.outcome === 'fail' ? 'fails' : 'holds');
  return renderFigure({
    title: port
      ? `${assumption}: the ${port.part} of ${port.name}, beside a control`
      : `${assumption}: a case that violates it, beside a control that does not`,
    panelWidth: 340,
    plotHeight: 260,
    panels: [
      ...(violating.witness ? [witnessPanel(violating.witness.curve, control.witness?.curve)] : []),
      { title: `Case: the conclusion ${outcome(violating)}`, ...panel(violating, control, COLOURS.red) },
      { title: `Control: the conclusion ${outcome(control)}`, ...panel(control, violating, COLOURS.blue) },
    ],
    caption: `Conclusion: ${conclusion.statement} Case: ${violating.judgement.summary} Control: ${control.judgement.summary}`,
  });
}
