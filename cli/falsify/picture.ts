// A result's witness, then its case beside the control on the same axes.
import type { Curve, Sample } from '../../oracles/assumptions/evidence.ts';
import { fails, type MeasuredSetup } from '../../properties/falsify/example.ts';
import type { Result } from '../../properties/falsify/result.ts';
import { toVector } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { COLOURS, guide, line, renderFigure, type Mark, type Panel } from '../plots/index.ts';
import { pathPanel } from './region.ts';

const showable = ({ points, scale }: Curve): Sample[] =>
  points.filter(([x, y]) => Number.isFinite(x + y) && (y > 0 || !scale.startsWith('log')));

/** Dots are drawn only where they do not run together. */
const lineOf = (curve: Curve, colour: string, label?: string): Mark =>
  line(showable(curve), { colour, label, dots: curve.points.length <= 40 });

/** The curve's axes and references. Slopes pass through its rightmost point. */
function panelOf(curve: Curve, marks: Mark[]): Panel {
  const { x, y, scale, slopes = [], level } = curve;
  const [through] = showable(curve).sort(([a], [b]) => b - a);
  const guides = (through ? slopes : []).map((slope, k) =>
    guide({ slope, through }, { label: `slope ${slope}`, colour: k === 0 ? COLOURS.grey : COLOURS.purple }),
  );
  if (level) guides.push(guide({ y: level.value }, { label: level.label }));
  const scales = scale === 'log-log' ? (['log', 'log'] as const) : (['linear', scale] as const);
  return { x: { label: x, scale: scales[0] }, y: { label: y, scale: scales[1] }, marks: [...guides, ...marks] };
}

const hasPlane = ({ manifold: spec }: Problem): boolean => spec.kind === 'euclidean' && spec.n * (spec.p ?? 1) >= 2;
const feasibleIn = (problem: Problem) => (x: number[]) =>
  problem.evaluate(toVector(x)).constraints.every((g) => g >= 0);
const pathOf = ({ compiled: { run } }: MeasuredSetup): number[][] =>
  [...run().records(), run().result].map(({ x }) => x);

function conclusionPanel(name: string, side: MeasuredSetup, other: MeasuredSetup, colour: string): Panel {
  const title = `${name}: the conclusion ${fails(side) ? 'fails' : 'holds'}`;
  if (side.conclusion.showsPath && hasPlane(side.compiled.problem))
    return { title, ...pathPanel(feasibleIn(side.compiled.problem), pathOf(side), pathOf(other), colour) };
  const [{ curve }, extent] = [side.judgement, showable(other.judgement.curve)];
  const remark = showable(curve).length === 0 ? 'zero, to rounding' : undefined;
  return { title, ...panelOf(curve, [{ extent, draw: () => '' }, lineOf(curve, colour, remark)]) };
}

/** Undefined if there is nothing to draw. A user's `problem` is shown around a witness that has no curve. */
export function drawResult({ assumption, witness, example }: Result, problem?: Problem): string | undefined {
  const [control, panels] = [example?.control(), [] as Panel[]];
  if (witness?.curve) {
    const other = control?.witness()?.curve;
    const lines = other && showable(other).length > 0 ? [lineOf(other, COLOURS.blue, 'control')] : [];
    const own = lineOf(witness.curve, COLOURS.red, 'case');
    panels.push({ title: 'The violation', ...panelOf(witness.curve, [own, ...lines]) });
  } else if (witness?.point && problem && hasPlane(problem))
    panels.push({ title: 'The violation', ...pathPanel(feasibleIn(problem), [witness.point], [], COLOURS.red) });
  if (example) panels.push(conclusionPanel('Case', example, control ?? example, COLOURS.red));
  if (example && control) panels.push(conclusionPanel('Control', control, example, COLOURS.blue));
  if (!witness || panels.length === 0) return undefined;
  const port = example?.compiled.setup.port;
  const caption = [
    example ? `Conclusion: ${example.conclusion.statement} Case: ${example.judgement.summary}` : witness.summary,
    control ? `Control: ${control.judgement.summary}` : '',
  ];
  const title = `${assumption} is violated${port ? ` by the ${port.part} of ${port.name}` : ''}`;
  return renderFigure({ title, panelWidth: panels.length > 1 ? 340 : 520, panels, caption: caption.join(' ').trim() });
}
