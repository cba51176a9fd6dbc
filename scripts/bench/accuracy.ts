import { PAPER } from '../../cli/experiment/paper.ts';
import { summaryRows } from '../../cli/experiment/table.ts';
import { SOLVER_NAMES } from '../../src/experiments/names.ts';
import { experiment } from './command.ts';
import { markdownTable } from './markdown.ts';

/** `riptrm experiment stable-system` with its defaults. */
export function benchAccuracy(folder: string | undefined): string {
  const { runs } = experiment('stable-system', folder).result;
  const [header, ...rows] = summaryRows(SOLVER_NAMES, runs, PAPER['stable-system']);
  return markdownTable(
    header,
    rows.map(([solver, ...rest]) => [`\`${solver}\``, ...rest]),
  );
}
