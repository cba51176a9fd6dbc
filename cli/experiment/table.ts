import type { SolverName } from '../../src/experiments/names.ts';
import type { Run } from '../../src/experiments/timed-run.ts';
import { median } from '../../src/experiments/median.ts';
import { table } from '../terminal.ts';
import type { PaperFigures } from './paper.ts';

/** Null where it was not measured, or could not be decided. */
export interface JudgedRun extends Run {
  readonly solver: SolverName;
  readonly start: string;
  readonly weakSecondOrder: boolean | null;
  readonly curvature: number | null;
}

const short = (value: number, decimals = 1): string =>
  Number.isFinite(value) ? value.toExponential(decimals).replace('e+', 'e') : '-';

function row(solver: SolverName, all: readonly JudgedRun[]): string[] {
  const runs = all.filter((run) => run.solver === solver);
  const residuals = runs.map(({ residual }) => residual);
  const exponent = median(residuals.map(Math.log10));
  const certified = runs.filter(({ weakSecondOrder }) => weakSecondOrder).length;
  const judged = runs.some(({ weakSecondOrder }) => weakSecondOrder !== null);
  return [
    solver,
    Number.isFinite(exponent) ? `10^${exponent.toFixed(3)}` : '0',
    short(Math.max(...residuals)),
    median(runs.map(({ objective }) => objective)).toPrecision(11),
    short(median(runs.flatMap(({ curvature }) => curvature ?? []))),
    judged ? `${certified}/${runs.length}` : '-',
    median(runs.map(({ seconds }) => seconds)).toFixed(2),
  ];
}

export function describeStart(at: Pick<JudgedRun, 'start' | 'objective' | 'residual' | 'curvature'>): string {
  const curvature = at.curvature === null ? '' : `, least curvature ${short(at.curvature, 3)}`;
  return `at start ${at.start}: objective ${at.objective.toPrecision(11)}, residual ${short(at.residual, 3)}${curvature}`;
}

/** A header, and a row for each solver with the paper's figure at its end. */
export function summaryRows(
  solvers: readonly SolverName[],
  runs: readonly JudgedRun[],
  paper?: PaperFigures,
): string[][] {
  const header = ['solver', 'residual', 'worst', 'objective', 'curvature', 'certified', 'seconds'];
  return [[...header, paper?.heading ?? ''], ...solvers.map((name) => [...row(name, runs), paper?.words[name] ?? ''])];
}

export function summaryTable(solvers: readonly SolverName[], runs: readonly JudgedRun[], paper?: PaperFigures): string {
  const timedOut = runs.filter(({ status }) => status === 'limit').length;
  const notes = [
    "Medians over the starts, at each run's least residual. Certified points are weakly second-order stationary.",
    ...(timedOut > 0 ? [`${timedOut} of ${runs.length} runs reached the time limit, which --seconds raises.`] : []),
    ...(paper ? [paper.note] : []),
  ];
  return [table(summaryRows(solvers, runs, paper), [1, 2, 3, 4, 5, 6]), '', ...notes].join('\n');
}
