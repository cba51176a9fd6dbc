// An ESLint rule: no chain of imports leads from an oracle to an algorithm of the solver, where a fault would cancel.
import { chainRule } from './imports.js';

/** The oracles, and what they stand on. */
export const JUDGES = ['oracles', 'src/oracle-linalg', 'src/registry', 'src/formats', 'src/functions'];
const SOLVER = /^src\/(linalg|manifolds|riptrm|large)\//;

/** A new file of the solver is closed to the oracles until it is listed here. */
const SHARED = [
  // Sums and products, and the memory that they work in.
  /^src\/linalg\/(vector|matrix|sparse|compiled|heap|binary|addresses|storage|non-finite)\.ts$/,
  /^src\/linalg\/kernels\/(machine|vectors|products|sparse-products)\.ts$/,
  // Names and defaults.
  /^src\/(riptrm\/(options|problem|trace)|manifolds\/spec)\.ts$/,
];

/** Importers that take only a proposal from the solver's routine, and check the result by sums and products. */
const CHECKED = {
  // It multiplies back every factorisation.
  'src/oracle-linalg/decompositions.ts': ['src/linalg/decompositions.ts'],
  // A preconditioner changes only how soon a residual is small.
  'oracles/local/gram.ts': ['src/linalg/recover-sparse.ts', 'src/linalg/sparse-ldl.ts'],
  // The multipliers that it fits are judged by their residual.
  'oracles/certificate/nonnegative-least-squares.ts': ['src/linalg/updated-qr.ts'],
};

/** Such a file is linted itself, and one complaint is enough. */
const isJudge = (file) =>
  JUDGES.some((folder) => file.startsWith(`${folder}/`)) && !file.endsWith('.test.ts');

export const sharesOnlyProducts = chainRule(
  'An oracle may share only sums and products with the solver, but this loads {{chain}}. Use src/oracle-linalg/.',
  (file, { target, isType }, linted) =>
    !isType && !CHECKED[file]?.includes(target) && (file === linted || !isJudge(file)),
  (file) => SOLVER.test(file) && !SHARED.some((pattern) => pattern.test(file)),
);
