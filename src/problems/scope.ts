// The names that a problem's expressions may use: variables, data and definitions.
import { buildValue, type Scope } from './expressions/build.ts';
import { ExpressionError } from './expressions/expression-error.ts';
import { Graph, type Node } from './expressions/graph.ts';
import { block } from './expressions/rearrange.ts';
import { isName, tokenise } from './expressions/tokens.ts';
import { denseMatrix, type Data } from '../formats/matrix.ts';
import { plural, quoted } from '../formats/spelling.ts';
import { fieldError, type Path } from '../formats/strict.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf, shapeOf } from '../registry/index.ts';

export interface Names {
  readonly manifold: ManifoldSpec;
  readonly variables?: readonly string[];
  readonly data: Readonly<Record<string, Data>>;
  readonly definitions?: Readonly<Record<string, string>>;
}

const EXCERPT_REACH = 30;

/** Runs `action` on the text of one field, and turns a fault into an InputError that points at it. */
export function inField<Result>(text: string, place: string, path: Path, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    if (error.at === undefined) throw fieldError(place, path, error.message);
    const from = Math.max(0, error.at - EXCERPT_REACH);
    const excerpt = text.slice(from, error.at + EXCERPT_REACH).replace(/\s/g, ' ');
    const pointer = `${' '.repeat(error.at - from)}^`;
    throw fieldError(place, path, `at character ${error.at + 1}: ${error.message}\n  ${excerpt}\n  ${pointer}`);
  }
}

/** Each definition after those that it uses, because programs that save JSON may sort its keys. */
function inOrderOfUse(definitions: Readonly<Record<string, string>>, place: string): string[] {
  const waiting = new Map(
    Object.entries(definitions).map(([name, text]) => {
      const tokens = inField(text, place, ['definitions', name], () => tokenise(text));
      const used = tokens.filter(({ kind }, k) => kind === 'name' && tokens[k + 1].text !== '(');
      return [name, used.map((token) => token.text)];
    }),
  );
  const order: string[] = [];
  while (waiting.size > 0) {
    const before = order.length;
    for (const [name, used] of waiting)
      if (!used.some((other) => waiting.has(other)) && waiting.delete(name)) order.push(name);
    if (order.length > before) continue;
    throw fieldError(
      place,
      ['definitions', [...waiting.keys()][0]],
      'it depends on a definition that depends on itself',
    );
  }
  return order;
}

export function createScope({ manifold, variables, data, definitions = {} }: Names, place: string): Scope {
  const graph = new Graph(ambientSize(manifold));
  const names = new Map<string, Node>();
  function define(name: string, path: Path, text: string, create: () => Node): void {
    if (!isName(name))
      throw fieldError(place, path, `${quoted(name)} is no name: use a letter, then letters, digits or _`);
    if (names.has(name)) throw fieldError(place, path, `the name ${quoted(name)} is used twice`);
    names.set(name, inField(text, place, path, create));
  }

  const factors = factorsOf(manifold);
  const factor = (k: number): Node => block(graph.point, factors[k].offset, shapeOf(factors[k].spec));
  if (variables && variables.length !== factors.length) {
    const cause = `expected ${plural(factors.length, 'name')}, one for each factor, found ${variables.length}`;
    throw fieldError(place, ['variables'], cause);
  }
  variables?.forEach((name, k) => define(name, ['variables', k], '', () => factor(k)));
  for (const [name, value] of Object.entries(data)) {
    const { rows, columns, entries } = denseMatrix(value, place, ['data', name]);
    if (entries.length === 0) throw fieldError(place, ['data', name], 'it holds no numbers');
    define(name, ['data', name], '', () => graph.constant([rows, columns], () => entries));
  }
  for (const name of variables ? [] : ['x', 'X']) {
    if (names.has(name) || Object.hasOwn(definitions, name)) continue;
    names.set(name, factors.length === 1 ? factor(0) : graph.point);
  }
  for (const name of inOrderOfUse(definitions, place)) {
    define(name, ['definitions', name], definitions[name], () => buildValue(definitions[name], { graph, names }));
  }
  return { graph, names };
}
