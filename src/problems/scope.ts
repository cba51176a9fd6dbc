// The names that a problem's expressions may use: variables, data and definitions.
import { buildDefinition } from '../expressions/build.ts';
import type { Scope } from '../expressions/names.ts';
import { ExpressionError } from '../expressions/expression-error.ts';
import { Graph } from '../expressions/graph.ts';
import type { Value } from '../expressions/loops.ts';
import { sparseConstant } from '../expressions/sparse-nodes.ts';
import { block } from '../expressions/views.ts';
import { isName, tokenise } from '../expressions/tokens.ts';
import type { Data } from '../formats/matrix.ts';
import { variableOf } from '../formats/point.ts';
import { quoted } from '../formats/spelling.ts';
import { fieldError, type Path } from '../formats/input-error.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf, shapeOf } from '../registry/index.ts';

export interface Names {
  readonly manifold: ManifoldSpec;
  /** One for each factor, with nested products flattened. The copies of a factor named R are R[0], R[1], … */
  readonly variables?: readonly string[];
  /** For each factor as it was written, its `copies`, if it has any. */
  readonly copies?: readonly (number | undefined)[];
  readonly data: Readonly<Record<string, Data>>;
  readonly definitions?: Readonly<Record<string, string>>;
}

/** Characters on each side of a fault, so that the excerpt fits a terminal's line. */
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
    const [name] = waiting.keys();
    if (order.length === before)
      throw fieldError(place, ['definitions', name], 'it depends on a definition that depends on itself');
  }
  return order;
}

function constantOf(graph: Graph, data: Data): Value {
  if ('values' in data) return sparseConstant(graph, data);
  const [values, count] = 'items' in data ? [data.items, data.count] : [data.entries, 1];
  if (values.length === 0) throw new ExpressionError('it holds no numbers');
  const node = graph.constant([data.rows, data.columns], values, count);
  return 'items' in data ? { items: node, length: count } : node;
}

export function createScope({ manifold, variables, copies, data, definitions = {} }: Names, place: string): Scope {
  const graph = new Graph(ambientSize(manifold));
  const names = new Map<string, Value>();
  function define(name: string, path: Path, text: string, create: () => Value): void {
    if (!isName(name))
      throw fieldError(place, path, `${quoted(name)} is no name: use a letter, then letters, digits or _`);
    if (names.has(name)) throw fieldError(place, path, `the name ${quoted(name)} is used twice`);
    names.set(name, inField(text, place, path, create));
  }

  const factors = factorsOf(manifold);
  let next = 0;
  const written = (copies ?? factors.map(() => undefined)).map((length) => {
    const [{ offset, spec }, name = ''] = [factors[next], variables?.[next]];
    next += length ?? 1;
    const items = block(graph.point, offset, shapeOf(spec), length);
    return length ? { name: variableOf(name), value: { items, length } } : { name, value: items };
  });
  if (variables) written.forEach(({ name, value }, k) => define(name, ['variables', k], '', () => value));
  for (const [name, value] of Object.entries(data)) define(name, ['data', name], '', () => constantOf(graph, value));
  for (const name of variables ? [] : ['x', 'X']) {
    if (names.has(name) || Object.hasOwn(definitions, name)) continue;
    names.set(name, written.length === 1 ? written[0].value : graph.point);
  }
  for (const name of inOrderOfUse(definitions, place)) {
    define(name, ['definitions', name], definitions[name], () => buildDefinition(definitions[name], { graph, names }));
  }
  return { graph, names };
}
