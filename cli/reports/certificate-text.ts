import { listed } from '../../oracles/certificate/wording.ts';
import { brief, type Certificate } from '../../src/formats/certificate.ts';
import { describeData } from '../../src/formats/matrix.ts';
import { plural } from '../../src/formats/spelling.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import type { NamedProblem } from '../../src/problems/assemble.ts';
import type { ProblemFile } from '../../src/problems/compile.ts';
import { factorsOf, manifoldName, shapeOf } from '../../src/registry/index.ts';
import { colours, inert, oneLine, table } from '../terminal.ts';

/** Longer vectors are left to the JSON. */
export const MOST_SHOWN = 60;

/** The problem as it was read, with the shapes of its data, so that a misread file is seen at once. */
export function describeProblem({ name, problem, data }: ProblemFile, path: string): string {
  const matrices = Object.entries(data).filter(([, value]) => value.rows * value.columns > 1 || 'items' in value);
  const shapes = matrices.slice(0, 12).map(([name, value]) => `${name} ${describeData(value)}`);
  const size = `${manifoldName(problem.manifold)}, ${plural(problem.constraintCount, 'constraint')}`;
  return oneLine(`${name || path}: ${size}${shapes.length > 0 ? `; data ${shapes.join(', ')}` : ''}`);
}

/** A point or a tangent vector, factor by factor. */
export function describeVector(
  label: string,
  values: readonly number[],
  { manifold, variables }: NamedProblem,
): string {
  if (values.length > MOST_SHOWN) return `${label} has ${values.length} coordinates; --json writes them.`;
  const rounded = values.map((value) => Number(value.toPrecision(7)));
  const factors = factorsOf(manifold);
  return factors
    .map(({ spec, offset, size }, k) => {
      const [rows, columns] = shapeOf(spec);
      const part = rounded.slice(offset, offset + size);
      const name = factors.length === 1 ? label : `${label}.${variables?.[k] ?? k}`;
      if (columns === 1) return `${name} = (${part.join(', ')})`;
      const cells = toRows(part, rows).map((row) => ['', ...row.map(String)]);
      return `${name} =\n${table(cells, [...cells[0].keys()])}`;
    })
    .join('\n');
}

function headline({ feasible, kkt, weakSecondOrder, secondOrder }: Certificate): string {
  if (secondOrder) return colours.green('This is a second-order stationary point.');
  const full = secondOrder === false ? 'not' : 'perhaps not';
  if (weakSecondOrder) return colours.yellow(`This point is weakly, but ${full} fully, second-order stationary.`);
  if (kkt && weakSecondOrder === false) return colours.red('This is a KKT point with negative curvature.');
  if (kkt) return 'This is a KKT point, and its curvature is undecided.';
  if (feasible === false) return colours.red('This point is not feasible.');
  return kkt === false ? colours.red('This point is feasible, but not a KKT point.') : 'Optimality is undecided.';
}

type Witness = NonNullable<Certificate['witness']>;

function describeWitness(witness: Witness, kkt: boolean | null, problem: NamedProblem): string[] {
  const { kind, x, distance, gap } = witness;
  if (distance === 0) return kkt === null ? [] : ['The point meets the KKT conditions exactly, up to rounding.'];
  const what = kind === 'kkt' ? 'a KKT point that is exact to rounding' : 'a feasible point';
  const objective = gap === 0 ? 'the same' : `${brief(Math.abs(gap))} ${gap > 0 ? 'lower' : 'higher'}`;
  return [
    `The verdict rests on a witness, which is ${what}. No coordinate is more than ${brief(distance)} away, and the objective is ${objective}.`,
    ...(kkt ? [] : [describeVector('witness', x, problem)]),
  ];
}

export function describeCertificate(certificate: Certificate, problem: NamedProblem): string {
  const { residual, active, degenerate, minCurvature, direction, directionKind, reason, objective } = certificate;
  const answer = (verdict: boolean | null): string => (verdict === null ? 'undecided' : verdict ? 'yes' : 'no');
  const multipliers = problem.constraintCount > 0 ? `, multipliers ${certificate.multipliers}` : '';
  const { curvatureBound: bound, witness } = certificate;
  const bounded = bound ? `; none below ${brief(bound.value)}, with a risk of error of ${brief(bound.risk)}` : '';
  const curvature = minCurvature !== null && `least curvature ${brief(minCurvature)}${bounded}`;
  const actives = `${active.length} active${active.length > 0 ? `: ${listed(active)}` : ''}`;
  const { feasible, kkt, licq, strictComplementarity, weakSecondOrder, secondOrder } = certificate;
  const rows: [string, boolean | null, string | false | null][] = [
    ['feasible', feasible, objective !== null && `objective ${Number(objective.toPrecision(12))}`],
    ['KKT', kkt, residual !== null && `residual ${brief(residual)}${multipliers}`],
    ['LICQ', licq, licq !== null && actives],
    ['strict complementarity', strictComplementarity, degenerate.length > 0 && `degenerate: ${listed(degenerate)}`],
    ['weakly second order', weakSecondOrder, kkt && curvature],
    ['second order', secondOrder, false],
  ];
  return [
    headline(certificate),
    table(rows.map(([name, verdict, detail]) => ['', name, answer(verdict), detail || ''])),
    ...(reason === undefined ? [] : [inert(reason)]),
    ...(witness ? describeWitness(witness, kkt, problem) : []),
    ...(direction ? [describeVector(`${directionKind} direction`, direction, problem)] : []),
    ...certificate.warnings.map((warning) => `${colours.yellow('Warning:')} ${warning}`),
  ].join('\n');
}
