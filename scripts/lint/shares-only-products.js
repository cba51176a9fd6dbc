// An ESLint rule: no chain of imports leads from an oracle to an algorithm of the solver, where a fault would cancel.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';

/** The oracles, and what they stand on. */
export const JUDGES = ['oracles', 'src/oracle-linalg', 'src/registry', 'src/formats', 'src/functions'];
const SOLVER = /^src\/(linalg|manifolds|riptrm|large)\//;

/** A new file of the solver is closed to the oracles until it is listed here. */
const SHARED = [
  // Sums and products, and the memory that they work in.
  /^src\/linalg\/(vector|matrix|sparse|compiled|heap|binary|addresses|storage|non-finite)\.ts$/,
  /^src\/linalg\/kernels\/(machine|vectors|products|sparse-products|symmetry)\.ts$/,
  // Rounding errors to put into a function. The solver does not use them.
  /^src\/linalg\/kernels\/shake\.ts$/,
  // Names and defaults.
  /^src\/(riptrm\/(options|problem|trace)|manifolds\/spec)\.ts$/,
];

/** Importers that take only a proposal from the solver's routine, and check the result by sums and products. */
const CHECKED = {
  // It multiplies back every factorisation.
  'src/oracle-linalg/decompositions.ts': ['src/linalg/decompositions.ts'],
  // A preconditioner changes only how soon a residual is small.
  'oracles/products/gram.ts': ['src/linalg/recover-sparse.ts', 'src/linalg/sparse-ldl.ts'],
  // The multipliers that it fits are judged by their residual.
  'oracles/certificate/nonnegative-least-squares.ts': ['src/linalg/updated-qr.ts'],
};
const isChecked = (from, to) => CHECKED[from]?.includes(to);

/** The files of the project that a module loads, at once or on demand, each with the place where it is named. */
function importsOf(file, text) {
  const typesOnly = /\b(import|export) type [^;]*?from\s*$/;
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName, pos }) => fileName.startsWith('.') && !typesOnly.test(text.slice(0, pos)))
    .map(({ fileName, pos }) => ({ target: posix.join(posix.dirname(file), fileName), pos }))
    .filter(({ target }) => !isChecked(file, target));
}

/** For each file on disk: its text, and what that imports. */
const parsed = new Map();

function importsOnDisk(root, file) {
  const text = existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8') : '';
  if (parsed.get(file)?.text !== text) parsed.set(file, { text, imports: importsOf(file, text) });
  return parsed.get(file).imports;
}

/** The shortest chain of imports from this file to an algorithm of the solver, if there is one. */
function chainFrom(root, start) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    // Such a file is linted itself, and one complaint is enough.
    if (JUDGES.some((folder) => file.startsWith(`${folder}/`)) && !/\.test\.ts$|\/testing\//.test(file)) continue;
    if (SOLVER.test(file) && !SHARED.some((pattern) => pattern.test(file))) return chain;
    for (const { target } of importsOnDisk(root, file)) if (!chains.has(target)) chains.set(target, [...chain, target]);
  }
  return undefined;
}

export const sharesOnlyProducts = {
  meta: {
    type: 'problem',
    messages: {
      shared:
        'An oracle may share only sums and products with the solver, but this loads {{chain}}. Use src/oracle-linalg/.',
    },
  },
  create: ({ cwd, filename, sourceCode, report }) => ({
    Program() {
      for (const { target, pos } of importsOf(relative(cwd, filename).replaceAll(sep, '/'), sourceCode.text)) {
        const chain = chainFrom(cwd, target)?.join(' → ');
        if (chain) report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'shared', data: { chain } });
      }
    },
  }),
};
