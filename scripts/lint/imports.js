// The project's own imports, as the lint rules follow them.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';

/** The files that a module names, at once or on demand, each with its place in the text. */
function importsOf(file, text) {
  const typesOnly = /\b(import|export) type [^;]*?from\s*$/;
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({
      target: posix.join(posix.dirname(file), fileName),
      pos,
      isType: typesOnly.test(text.slice(0, pos)),
    }));
}

/** For each file on disk: its text, and what that imports. An editor keeps the linter running while files change. */
const parsed = new Map();

function importsOnDisk(root, file) {
  const text = existsSync(join(root, file)) ? readFileSync(join(root, file), 'utf8') : '';
  if (parsed.get(file)?.text !== text) parsed.set(file, { text, imports: importsOf(file, text) });
  return parsed.get(file).imports;
}

/**
 * A rule that reports each import from which a chain of imports leads to a forbidden file, with the shortest such chain.
 * `follows(file, edge, linted)` says which imports count, and `isForbidden(file, linted)` where they may not lead.
 */
export const chainRule = (message, follows, isForbidden) => ({
  meta: { type: 'problem', messages: { chain: message } },
  create: ({ cwd, filename, sourceCode, report }) => ({
    Program() {
      const linted = relative(cwd, filename).replaceAll(sep, '/');
      const chains = new Map();
      for (const first of importsOf(linted, sourceCode.text)) {
        if (!follows(linted, first, linted) || chains.has(first.target)) continue;
        const queue = [first.target];
        chains.set(first.target, [first.target]);
        for (const file of queue) {
          if (isForbidden(file, linted)) {
            const data = { chain: chains.get(file).join(' → ') };
            report({ loc: sourceCode.getLocFromIndex(first.pos), messageId: 'chain', data });
            break;
          }
          for (const edge of importsOnDisk(cwd, file)) {
            if (chains.has(edge.target) || !follows(file, edge, linted)) continue;
            chains.set(edge.target, [...chains.get(file), edge.target]);
            queue.push(edge.target);
          }
        }
      }
    },
  }),
});

export const noCircle = chainRule(
  'This import closes a circle: {{chain}}. Move what both need, types too, to a file of its own.',
  () => true,
  (file, linted) => file === linted,
);
