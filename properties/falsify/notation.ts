// A setup in ordinary notation.
import type { Polynomial } from '../../src/formats/problem.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { manifoldName, shapeOf } from '../../src/registry/index.ts';
import { formatNumber, formatPolynomial, formatValue, presentRows, type Row } from '../text/values.ts';
import type { CompiledSetup } from './compiled-setup.ts';
import { faultyParts } from './faulty-parts.ts';

type Written = string | { readonly expression?: string; readonly polynomial?: Polynomial };

function formatFunction(written: Written): string {
  if (typeof written !== 'string' && written.polynomial) return formatPolynomial(written.polynomial);
  return (typeof written === 'string' ? written : (written.expression ?? ''))
    .replace(/x\[(\d+)\]/g, 'x$1')
    .replace(/abs\(([^()]*)\)/g, '|$1|')
    .replaceAll(' * ', '·');
}

export function describeSetup({ setup, problem: { manifold }, start, options }: CompiledSetup): Row[] {
  const { steps, port } = setup;
  const [height, width] = manifold.kind === 'product' ? [1, 1] : shapeOf(manifold);
  const list = (values: readonly number[]): string => values.map((value) => formatNumber(value, 4)).join(', ');
  // A matrix is shown row by row; the formulas number its entries in that order.
  const shown = (x: number[]) =>
    height > 1 && width > 1 ? `[${toRows(x, height).map(list).join('; ')}]` : `(${list(x)})`;
  // The problem has been compiled, so it has this shape.
  const { objective, constraints = [] } = setup.problem as { objective: Written; constraints?: Written[] };
  const conditions = [constraints].flat().map(formatFunction);
  const parts = Object.entries(faultyParts(setup, manifold, options).described);
  const own = port?.own && `normal coordinates on ${port.own.name} at ${formatValue(port.own.x)}`;
  return presentRows([
    ['manifold', own ?? manifoldName(manifold)],
    ['minimise', formatFunction(objective)],
    ['subject to', conditions.map((g) => (/[<>]/.test(g) ? g : `${g} ≥ 0`)).join(',  ')],
    [steps ? 'at' : 'from', shown(start.x)],
    ['steps', steps && `ever shorter, ${steps.across ? 'across that point ' : ''}along ${shown(steps.direction)}`],
    ['options', formatValue(setup.options)],
    ...parts.map(([label, part]) => [label, part?.formula] as const),
    [port?.part ?? '', port && `that of ${port.name}, asked through ${port.through}`],
  ]);
}

const NOUNS: Record<string, string> = {
  minimise: 'f =',
  manifold: 'the manifold',
  'subject to': 'the constraints',
  'outer loop': 'this outer loop:',
};

const restored = (part: string): string => (part === 'solver' ? 'the built-in solver' : `the paper's ${part}`);

/** What the control changes, in a sentence. */
export function describeChange(violating: CompiledSetup, control: CompiledSetup): string {
  const [before, after] = [violating, control].map((compiled) => new Map(describeSetup(compiled)));
  const options = Object.entries(control.options).filter((entry) => violating.options[entry[0] as 'step'] !== entry[1]);
  const changes = [
    ...[...before.keys()].filter((label) => !after.has(label)).map(restored),
    ...[...after].flatMap(([label, text]) =>
      NOUNS[label] && before.get(label) !== text ? `${NOUNS[label]} ${text}` : [],
    ),
    ...options.filter(([name]) => name in control.setup.options).map(([name, value]) => `${name} = ${value}`),
  ];
  return `The same, with ${changes.join(' and ')}.`;
}
