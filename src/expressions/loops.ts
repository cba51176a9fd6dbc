// `for … in …`. A loop's body is built once, from nodes that hold a matrix for every pass, so that a sum over
// thousands of edges is a few operations on long vectors.
import { fromDense, rowIndices, type SparseMatrix } from '../linalg/sparse.ts';
import { plural, quoted } from '../formats/spelling.ts';
import { tabulate } from '../linalg/vector.ts';
import { ExpressionError, located } from './expression-error.ts';
import { describeShape, isVector, requireWithin, type Graph, type Node } from './graph.ts';
import { indexed, inPass, wholesIn, type Wholes } from './indexing.ts';
import { transposed } from './rearrange.ts';
import { isSparse, sparseValueOf } from './sparse-nodes.ts';
import type { Clause, Of, Syntax, Target } from './syntax.ts';
import { indices, picked } from './views.ts';

/** Matrices of one shape, as the passes of one node. */
export interface List {
  readonly items: Node;
  readonly length: number;
}

export type Value = Node | List;

export const isList = (value: Value): value is List => 'items' in value;

/** The loops around a place in an expression. */
export interface Loop {
  readonly passes: number;
  readonly variables: ReadonlyMap<string, Node>;
}

export const NO_LOOP: Loop = { passes: 1, variables: new Map() };

/** Builds what is written inside the loops so far. */
export interface Builder {
  readonly graph: Graph;
  node(syntax: Syntax): Node;
  value(syntax: Syntax): Value;
}

type Item = Node | Item[];

interface Source {
  /** How many items it has in each pass of the enclosing loop. */
  readonly lengths: Wholes;
  /** In pass k, the item at `positions[k]` of those that it has in the enclosing pass `owners[k]`. */
  items(owners: Int32Array, positions: Int32Array): Item;
}

const inEach = (graph: Graph, { length }: Int32Array, value: (k: number) => number): Node =>
  graph.constant([1, 1], tabulate(length, value), length);

function range(operands: readonly Syntax[], { graph, node }: Builder): Source {
  const bounds = operands.map((operand) => located(operand.at, () => wholesIn(node(operand), 'a bound of range')));
  const [start, stop, step = [1]] = bounds.length === 1 ? [[0], bounds[0]] : bounds;
  const lengths = tabulate(Math.max(...bounds.map(({ length }) => length)), (k) => {
    if (inPass(step, k) === 0) throw new ExpressionError('the step of range must not be 0');
    return Math.max(0, Math.ceil((inPass(stop, k) - inPass(start, k)) / inPass(step, k)));
  });
  return {
    lengths,
    items: (owners, positions) =>
      inEach(graph, owners, (k) => inPass(start, owners[k]) + positions[k] * inPass(step, owners[k])),
  };
}

const partOf = (target: Target | undefined, k: number): Target | undefined =>
  target && 'parts' in target ? target.parts[k] : undefined;

function zip(operands: readonly Syntax[], builder: Builder, target?: Target): Source {
  const sources = operands.map((operand, k) => sourceOf(operand, builder, partOf(target, k)));
  const passes = Math.max(...sources.map(({ lengths }) => lengths.length));
  for (let k = 0; k < passes; k++) {
    const lengths = sources.map((source) => inPass(source.lengths, k));
    if (lengths.some((length) => length !== lengths[0]))
      throw new ExpressionError(`zip needs equal lengths, not ${lengths.join(' and ')}`);
  }
  return { lengths: sources[0].lengths, items: (...where) => sources.map((source) => source.items(...where)) };
}

function enumerate([operand]: readonly Syntax[], builder: Builder, target?: Target): Source {
  const { lengths, items } = sourceOf(operand, builder, partOf(target, 1));
  return {
    lengths,
    items: (owners, positions) => [inEach(builder.graph, owners, (k) => positions[k]), items(owners, positions)],
  };
}

function nonzeros([operand]: readonly Syntax[], { graph, node }: Builder): Source {
  const a = node(operand);
  if (!a.fixed || a.count > 1) throw new ExpressionError('nonzeros needs one matrix that does not depend on the point');
  const matrix = isSparse(a) ? sparseValueOf(a) : (fromDense(graph.valueOf(a), a.rows) as SparseMatrix);
  const kept = indices(matrix.values.length, (k) => k).filter((k) => matrix.values[k] !== 0);
  const lists = [rowIndices(matrix), matrix.indices, matrix.values];
  return {
    lengths: [kept.length],
    items: (owners, positions) => lists.map((list) => inEach(graph, owners, (k) => list[kept[positions[k]]])),
  };
}

/** The functions that stand only after `in`, with the least and the most arguments that they take. */
export const SOURCES: Record<string, { operands: readonly [number, number]; build: typeof zip }> = {
  range: { operands: [1, 3], build: range },
  zip: { operands: [1, Infinity], build: zip },
  enumerate: { operands: [1, 1], build: enumerate },
  nonzeros: { operands: [1, 1], build: nonzeros },
};

export function requireArguments({ name, operands }: Of<'call'>, [least, most]: readonly [number, number]): void {
  if (operands.length >= least && operands.length <= most) return;
  const from = least === most ? '' : `${least} ${most === least + 1 || most === Infinity ? 'or' : 'to'} `;
  const wanted = most === Infinity ? `${from}more arguments` : from + plural(most, 'argument');
  throw new ExpressionError(`${name} takes ${wanted}, not ${operands.length}`);
}

/** A list's matrices, a vector's entries, or a matrix's rows, each as a vector. */
function sourceOf(syntax: Syntax, builder: Builder, target?: Target): Source {
  return located(syntax.at, (): Source => {
    if (syntax.kind === 'call' && Object.hasOwn(SOURCES, syntax.name)) {
      requireArguments(syntax, SOURCES[syntax.name].operands);
      return SOURCES[syntax.name].build(syntax.operands, builder, target);
    }
    const a = builder.value(syntax);
    if (isList(a)) return { lengths: [a.length], items: (_, positions) => picked(a.items, positions) };
    // One row that is unpacked is a table of one edge.
    const table = a.rows === 1 && !(target && 'parts' in target) ? transposed(a) : a;
    return {
      lengths: [table.rows],
      items: (owners, positions) => transposed(indexed(picked(table, owners), [{ single: positions }, { range: [] }])),
    };
  });
}

function bind(target: Target, item: Item, variables: Map<string, Node>): void {
  const fault = (cause: string) => new ExpressionError(cause, target.at);
  if ('name' in target) {
    if (Array.isArray(item)) throw fault(`each item has ${plural(item.length, 'part')}; give a name to each`);
    if (target.name !== '_' && variables.has(target.name)) throw fault(`${quoted(target.name)} is bound twice`);
    variables.set(target.name, item);
    return;
  }
  const names = plural(target.parts.length, 'name');
  if (Array.isArray(item) && item.length !== target.parts.length)
    throw fault(`${names}, but each item has ${plural(item.length, 'part')}`);
  if (!Array.isArray(item) && !(isVector(item) && item.size === target.parts.length))
    throw fault(`${names}, but each item is ${isVector(item) ? plural(item.size, 'number') : describeShape(item)}`);
  target.parts.forEach((part, k) =>
    bind(part, Array.isArray(item) ? item[k] : indexed(item, [{ single: [k] }]), variables),
  );
}

/** The loop inside `clauses`, and for each of its passes the pass of `outer` that it belongs to. */
export function enter(clauses: readonly Clause[], outer: Loop, builderIn: (loop: Loop) => Builder) {
  let [loop, outermost] = [outer, indices(outer.passes, (k) => k)];
  for (const { target, source, at } of clauses) {
    const { lengths, items } = sourceOf(source, builderIn(loop), target);
    located(at, () => {
      let passes = 0;
      for (let k = 0; k < loop.passes; k++) passes += inPass(lengths, k);
      if (passes === 0) throw new ExpressionError('this loop has nothing to go through');
      requireWithin(passes, undefined, 'passes in one loop');
      const [owners, positions] = [new Int32Array(passes), new Int32Array(passes)];
      for (let k = 0, next = 0; k < loop.passes; k++)
        for (let position = 0; position < inPass(lengths, k); position++, next++)
          [owners[next], positions[next]] = [k, position];
      const own = new Map<string, Node>();
      bind(target, items(owners, positions), own);
      const inherited = [...loop.variables].map(([name, node]) => [name, picked(node, owners)] as const);
      [loop, outermost] = [{ passes, variables: new Map([...inherited, ...own]) }, owners.map((k) => outermost[k])];
    });
  }
  return { loop, owners: outermost };
}
