// A setup in ordinary notation.
import type { Polynomial } from '../../src/formats/problem.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { manifoldName, shapeOf } from '../../src/registry/index.ts';
import { STEPS } from '../../src/large/steps.ts';
import { formatNumber, formatPolynomial, formatValue, type Row } from '../text/values.ts';
import type { CompiledSetup } from './compiled-setup.ts';
import { describeSchedule, faultyDualRule, faultyRetraction, faultyStep } from './faulty-parts.ts';

type Written = string | { readonly expression?: string; readonly polynomial?: Polynomial };

function formatFunction(written: Written): string {
  if (typeof written !== 'string' && written.polynomial) return formatPolynomial(written.polynomial);
  return (typeof written === 'string' ? written : (written.expression ?? ''))
    .replace(/x\[(\d+)\]/g, 'x$1')
    .replace(/abs\(([^()]*)\)/g, '|$1|')
    .replaceAll(' * ', '·');
}

/** A matrix is shown row by row; the formulas number its entries in that order. */
function formatVector({ problem: { manifold } }: CompiledSetup, x: readonly number[]): string {
  const [rows, columns] = manifold.kind === 'product' ? [1, 1] : shapeOf(manifold);
  const list = (values: readonly number[]): string => values.map((value) => formatNumber(value, 4)).join(', ');
  return rows > 1 && columns > 1 ? `[${toRows(x, rows).map(list).join('; ')}]` : `(${list(x)})`;
}

export function describeSetup(compiled: CompiledSetup): Row[] {
  const { setup, problem, start, options } = compiled;
  const { step, dualRule, retraction, schedule, steps, port } = setup;
  // The problem has been compiled, so it has this shape.
  const { objective, constraints = [] } = setup.problem as { objective: Written; constraints?: Written[] };
  const conditions = [constraints].flat().map(formatFunction);
  const across = steps?.across ? ', from one side of that point to the other' : '';
  const rows: [string, string | false | undefined][] = [
    ['manifold', manifoldName(problem.manifold)],
    [
      'stands for',
      port?.own &&
        `normal coordinates on ${port.own.name} at ${formatValue(port.own.x)}, with x0 along ${formatValue(port.own.v)}`,
    ],
    ['minimise', formatFunction(objective)],
    ['subject to', conditions.map((g) => (/[<>]/.test(g) ? g : `${g} ≥ 0`)).join(',  ')],
    [steps ? 'at' : 'from', formatVector(compiled, start.x)],
    ['steps', steps && `ever shorter, along ${formatVector(compiled, steps.direction)}${across}`],
    ['options', formatValue(setup.options)],
    ['step', step && faultyStep(step, STEPS[options.step]).formula],
    ['dual rule', dualRule && faultyDualRule(dualRule).formula],
    ['retraction', retraction && faultyRetraction(retraction, problem.manifold).formula],
    [port?.part ?? '', port && `that of ${port.name}, asked through ${port.through}`],
    ['outer loop', schedule && describeSchedule(schedule)],
  ];
  return rows.filter((row): row is Row => Boolean(row[1]));
}

const NOUNS: Record<string, string> = {
  minimise: 'f =',
  manifold: 'the manifold',
  'subject to': 'the constraints',
  'outer loop': 'this outer loop:',
};
const RESTORED: Record<string, string> = { retraction: 'the usual retraction', solver: 'the built-in solver' };

/** What the control changes, in a sentence. */
export function describeChange(violating: CompiledSetup, control: CompiledSetup): string {
  const [before, after] = [violating, control].map((compiled) => new Map(describeSetup(compiled)));
  const sameStep = control.options.step === violating.options.step;
  const restored = [...before.keys()].filter(
    (label) => !after.has(label) && label !== 'stands for' && (sameStep || label !== 'step'),
  );
  const changed = [...after].filter(([label, text]) => label in NOUNS && before.get(label) !== text);
  const changes = [
    ...restored.map((label) => RESTORED[label] ?? `the paper's ${label}`),
    ...changed.map(([label, text]) => `${NOUNS[label]} ${text}`),
    ...(sameStep ? [] : [`the ${control.options.step} step`]),
  ];
  return `The same, with ${changes.join(' and ')}.`;
}
