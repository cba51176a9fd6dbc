import { catalogue, PAPER_NUMBERS, type CatalogueEntry } from '../../properties/catalogue.ts';
import { GROUPS } from '../../properties/law.ts';
import { PAPER_ASSUMPTIONS, PAPER_DEFINITIONS, PAPER_RESULTS, type PaperResult } from './paper-results.ts';

const ABOUT: Record<(typeof GROUPS)[number], string> = {
  geometry:
    "A manifold's operations, against the oracles' own geometry or, on [a manifold of your own](own-manifolds.md), the one that its metric defines.",
  step: 'The trust-region subproblem, by itself and during runs.',
  barrier: 'The merit, its model, the dual step, clipping, and the gap between pred and ared.',
  iteration: 'The rules that lead from one trace record to the next.',
  convergence: 'What is true of the answer.',
  solver: 'The claims of [any constrained solver](testing-a-solver.md), on problems with planted answers.',
  derivative:
    'The gradient and Hessian of [a function of your own](own-manifolds.md#own-functions), against its values.',
};

const row = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replace(/[|*<]/g, '\\$&')).join(' | ')} |`;
const table = (titles: readonly string[], rows: readonly string[][]): string =>
  [titles, titles.map(() => '---'), ...rows].map(row).join('\n');

const lawRow = ({ id, statement, needs, source }: CatalogueEntry): string[] => [
  `\`${id}\``,
  statement,
  needs.join(', '),
  source,
];

export const lawsTesting = ({ citation, through }: PaperResult): string[] =>
  catalogue()
    .filter(({ id, source }) => through?.some((named) => named === id) || source.split('; ').includes(citation))
    .map(({ id }) => id);

function resultRow(result: PaperResult): string[] {
  const laws = lawsTesting(result).map((id) => `\`${id}\``);
  return [result.citation, result.claim, laws.join(', ') || 'None', result.beyond ?? ''];
}

/** The text of docs/laws.md. */
export function lawsPage(): string {
  const blocks = [
    '<!-- Written by `npm run docs` from the laws themselves. -->',
    '# The laws',
    `There are ${catalogue().length} laws. An id stays the same between releases, and \`--only\` takes any prefix of one. ` +
      'A law is skipped if the subject lacks what it needs. [The method](method.md) explains the notation. ' +
      PAPER_NUMBERS,
    '```sh\nriptrm list step/\n```',
    ...GROUPS.flatMap((group) => [
      `## ${group}`,
      ABOUT[group],
      table(['Law', 'Statement', 'Needs', 'Source'], catalogue([`${group}/`]).map(lawRow)),
    ]),
    "## The paper's results",
    'A run is finite and rounded, so it can refute a claim about a limit only through a bound that implies it. ' +
      'Each result has one row, with all its numbered parts. Those that are left out are textbook optimality conditions, and corollaries of the lemmas below.',
    table(['In the paper', 'Claim', 'Laws', 'What cannot be run'], PAPER_RESULTS.map(resultRow)),
    "## The paper's definitions",
    table(['In the paper', 'Defines', 'Laws that apply it', 'Why none does'], PAPER_DEFINITIONS.map(resultRow)),
    "## The paper's assumptions",
    'Where an assumption is for the solver to keep, laws check the rule that keeps it, step by step. ' +
      '[The counterexamples](counterexamples.md) show what happens without each.',
    table(['In the paper', 'Assumption', 'Laws', 'Why there is none'], PAPER_ASSUMPTIONS.map(resultRow)),
  ];
  return `${blocks.join('\n\n')}\n`;
}
