// A comparison as a table, as CSV and as performance profiles.
import { median } from '../../src/experiments/median.ts';
import { brief } from '../../src/formats/certificate.ts';
import { COLOURS, line, renderFigure, type DataPoint, type Panel } from '../plots/index.ts';
import { groupBy, tallied } from '../reports/content.ts';
import { oneLine, table } from '../terminal.ts';
import type { Row } from './rows.ts';

export const LEGEND = `The claim is the solver's own status. Its point is tested for being a KKT point and a second-order
stationary point (SOSP). The order is that of convergence. The path says up to which iterate two solvers agree.`;

const bySolver = (rows: readonly Row[]): Row[][] => groupBy(rows, ({ solver }) => solver).map(([, runs]) => runs);

/** A row for each solver. Over several problems it counts the words, and takes the median of the numbers. */
export function solverTable(rows: readonly Row[]): string {
  const cells = bySolver(rows).map((runs) => {
    function words(of: (row: Row) => string | boolean | null): string {
      const all = runs.map(of).flatMap((word) => (word === true ? 'yes' : word === false ? 'no' : (word ?? [])));
      return (runs.length > 1 ? tallied([...new Set(all)], all) : all[0]) || '-';
    }
    function number(field: 'objective' | 'residual' | 'iterations' | 'seconds' | 'order', write = brief): string {
      const value = median(runs.flatMap((row) => row[field] ?? []));
      return Number.isNaN(value) ? '-' : write(value);
    }
    const path = words(
      ({ follows, partsAt }) =>
        follows && (partsAt === null ? `as ${follows}` : runs.length > 1 ? null : `leaves ${follows} at ${partsAt}`),
    );
    return [runs[0].solver, words((row) => row.status), words((row) => row.kkt), words((row) => row.secondOrder)]
      .concat(runs.length > 1 ? '-' : number('objective', (f) => f.toPrecision(10)), number('residual'))
      .concat(number('iterations', String), number('seconds'), number('order'), path)
      .map(oneLine);
  });
  const header = ['solver', 'claim', 'KKT', 'SOSP', 'objective', 'residual', 'iterations', 'seconds', 'order', 'path'];
  return table([header, ...cells], [4, 5, 6, 7, 8]);
}

/** Text is quoted, and gets an apostrophe where a spreadsheet would take it for a formula. */
const cell = (value: unknown): string =>
  typeof value === 'string' ? `"${value.replace(/^[\s=+\-@]/, "'$&").replaceAll('"', '""')}"` : `${value ?? ''}`;

export function toCsv(rows: readonly Row[]): string {
  const fields = Object.keys(rows[0]).filter((field) => field !== 'x') as (keyof Row)[];
  return [fields, ...rows.map((row) => fields.map((field) => cell(row[field]))), ''].join('\r\n');
}

/** Dolan and Moré's ratios: each solver's costs over the least on the same problem, for its runs to a KKT point. */
export function performanceRatios(rows: readonly Row[], measure: 'seconds' | 'iterations'): number[][] {
  // A run that needs no iteration counts as one of one.
  const cost = (row: Row): number => (row.kkt && row[measure] !== null ? row[measure] || 1 : Infinity);
  const least = ({ problem }: Row): number => Math.min(...rows.filter((row) => row.problem === problem).map(cost));
  const ratios = bySolver(rows).map((runs) => runs.map((run) => cost(run) / least(run)));
  return ratios.map((own) => own.filter(Number.isFinite).sort((a, b) => a - b));
}

export function drawProfiles(rows: readonly Row[]): string {
  const [solvers, colours] = [bySolver(rows), Object.values(COLOURS)];
  const panels = (['seconds', 'iterations'] as const).map((measure): Panel => {
    const ratios = performanceRatios(rows, measure);
    const end = 2 * Math.max(5, ...ratios.flat());
    const marks = ratios.map((own, k) => {
      const stairs = [1, ...own].flatMap((from, i) =>
        [from, own[i] ?? end].map((t): DataPoint => [t, i / solvers[k].length]),
      );
      return line(stairs, { label: oneLine(solvers[k][0].solver), colour: colours[k % colours.length] });
    });
    const x = { scale: 'log', label: `multiple of the fewest ${measure}`, domain: [1, end] } as const;
    return { x, y: { label: 'share of problems solved to a KKT point', domain: [-0.02, 1.02] }, marks };
  });
  return renderFigure({ title: 'Performance profiles', panels });
}
