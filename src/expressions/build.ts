// From text to nodes. Names are looked up in tables: nothing that a user writes is ever run.
import { quoted } from '../formats/spelling.ts';
import { OPERATORS } from './arithmetic.ts';
import { call, type Context } from './calls.ts';
import { ExpressionError, located } from './expression-error.ts';
import { describeShape, shapeOfNode, type Graph, type Node } from './graph.ts';
import { indexed, itemOf, wholesIn, type Selection } from './indexing.ts';
import { enter, isList, NO_LOOP, type Loop, type Value } from './loops.ts';
import { lookUp, type Scope } from './names.ts';
import { parse } from './parse.ts';
import { scaled, sideBySide, signedSum, stacked, transposed } from './rearrange.ts';
import type { Clause, Of, Subscript, Syntax } from './syntax.ts';
import { block, spread } from './views.ts';

/** Builds the parts of one text that lie inside one loop, or in none. */
class NodeBuilder implements Context {
  readonly graph: Graph;
  readonly scope: Scope;
  readonly loop: Loop;
  /** Where each node was first written, for faults that show only once the whole text is built. */
  readonly places: Map<Node, number | undefined>;

  constructor(scope: Scope, loop = NO_LOOP, places: NodeBuilder['places'] = new Map()) {
    [this.graph, this.scope, this.loop, this.places] = [scope.graph, scope, loop, places];
  }

  inside(clauses: readonly Clause[]): { context: NodeBuilder; owners: Int32Array } {
    const within = (loop: Loop): NodeBuilder => new NodeBuilder(this.scope, loop, this.places);
    const { loop, owners } = enter(clauses, this.loop, within);
    return { context: within(loop), owners };
  }

  readonly value = (syntax: Syntax): Value => this.placed(syntax.at, () => this.build(syntax));

  readonly node = (syntax: Syntax): Node => this.single(this.value(syntax), syntax);

  single(value: Value, syntax: Syntax): Node {
    if (!isList(value)) return value;
    const name = syntax.kind === 'name' ? syntax.name : 'A';
    const advice =
      syntax.kind === 'matrix'
        ? 'join matrices with hstack or vstack'
        : `take one as ${name}[0], or go through them as in sum(… for M in ${name})`;
    const what = `a list of matrices, ${value.length} of ${describeShape(value.items)}`;
    throw new ExpressionError(`${syntax.kind === 'name' ? name : 'this'} is ${what}; ${advice}`, syntax.at);
  }

  placed<Result extends Value>(at: number, build: () => Result): Result {
    const value: Value = located(at, build);
    if (!isList(value) && !this.places.has(value)) this.places.set(value, at);
    return value as Result;
  }

  private build(syntax: Syntax): Value {
    switch (syntax.kind) {
      case 'number':
        return this.graph.number(syntax.value);
      case 'name':
        return lookUp(syntax.name, this.scope, this.loop);
      case 'word':
        throw new ExpressionError(`unexpected ${quoted(syntax.name)}; the only word is 'fro', in norm(A, 'fro')`);
      case 'keyword':
        throw new ExpressionError(`unexpected ${quoted(`${syntax.name}=`)}; only axis= is named, as the last argument`);
      case 'negate':
        return scaled(-1, this.node(syntax.operand));
      case 'transpose':
        return transposed(this.node(syntax.operand));
      case 'chain':
        return syntax.links.reduce(
          (left, { operator, operand, at }) => this.placed(at, () => OPERATORS[operator](left, this.node(operand))),
          this.node(syntax.first),
        );
      case 'call':
        return call(syntax, this);
      case 'index':
        return this.index(syntax);
      case 'matrix':
        return this.matrix(syntax);
      case 'loop':
        return this.listed(syntax);
    }
  }

  private select(subscript: Subscript): Selection {
    const wholes = (syntax: Syntax) => wholesIn(this.node(syntax), 'an index');
    if ('single' in subscript) return { single: wholes(subscript.single) };
    return { range: subscript.range.map((bound) => bound && wholes(bound)) };
  }

  private index({ operand, subscripts }: Of<'index'>): Node {
    const selections = subscripts.map((subscript) => this.select(subscript));
    if (operand.kind !== 'index' || operand.subscripts.length > 1 || subscripts.length > 1)
      return subscripted(this.value(operand), selections);
    // A[i][j] is A[i, j].
    const [a, first] = [this.value(operand.operand), this.select(operand.subscripts[0])];
    if ('single' in first && !isList(a) && a.columns > 1 && a.rows > 1) return indexed(a, [first, ...selections]);
    return indexed(subscripted(a, [first]), selections);
  }

  /**
   * `[a, b; c, d]` as in MATLAB. Without semicolons as in JSON: `[a, b]` is a column, and `[[a, b], [c, d]]` has two
   * rows. Other matrices between commas are a list.
   */
  private matrix({ rows }: Of<'matrix'>): Value {
    const parts = rows.map((row) => row.map(this.node));
    if (rows.length > 1) return stacked(parts.map(sideBySide));
    const [items] = parts;
    if (rows[0].every(({ kind }) => kind === 'matrix' || kind === 'loop')) return stacked(items.map(transposed));
    if (items.every(({ size }) => size === 1)) return stacked(items);
    if (items.some((item) => item.count > 1 || describeShape(item) !== describeShape(items[0])))
      throw new ExpressionError('[a, b] lists numbers, or matrices of one shape; join matrices with hstack or vstack');
    return { items: block(stacked(items), 0, shapeOfNode(items[0]), items.length), length: items.length };
  }

  /** `[… for …]`: a column of numbers, or a list of matrices. */
  private listed({ body, clauses }: Of<'loop'>): Value {
    const { context, owners } = this.inside(clauses);
    const [items, { passes }] = [spread(context.node(body), owners.length), this.loop];
    const length = owners.length / passes;
    if (!Number.isInteger(length) || owners.some((owner, k) => owner !== Math.floor(k / length)))
      throw new ExpressionError('this list has another length in each pass of the loop around it; sum it instead');
    if (items.size === 1) return block(items, 0, [length, 1], passes);
    if (passes > 1) throw new ExpressionError('a list of matrices cannot be made inside a loop; sum it instead');
    return { items, length };
  }
}

/** A list's first index picks a matrix, and any others an entry of that. */
function subscripted(a: Value, selections: readonly Selection[]): Node {
  if (!isList(a)) return indexed(a, selections);
  const [first, ...others] = selections;
  if (!('single' in first)) throw new ExpressionError('a list gives one matrix at a time; loop with for k in range(…)');
  const item = itemOf(a.items, a.length, first.single);
  return others.length > 0 ? indexed(item, others) : item;
}

function parseValue(text: string): Syntax {
  const { first, links, clauses } = parse(text);
  if (links.length > 0) throw new ExpressionError('only a constraint may compare', links[0].at);
  if (clauses.length > 0)
    throw new ExpressionError('put the loop inside sum(…), or inside […] for a list', clauses[0].at);
  return first;
}

/** What a definition stands for. It is held to the limits where it is used. */
export const buildDefinition = (text: string, scope: Scope): Value => new NodeBuilder(scope).value(parseValue(text));

export function buildValue(text: string, scope: Scope): Node {
  const context = new NodeBuilder(scope);
  return scope.graph.admit(context.node(parseValue(text)), context.places);
}

/**
 * The matrices whose entries must not be negative, or with `==` be zero: one for each comparison, or the expression
 * itself if it has none. With a loop, each pass gives a row.
 */
export function buildConstraint(text: string, scope: Scope): { nodes: Node[]; operator?: string } {
  const { first, links, clauses } = parse(text);
  const { context, owners } = new NodeBuilder(scope).inside(clauses);
  const sides = [first, ...links.map(({ operand }) => operand)].map(context.node);
  const compared = links.map(({ operator, at }, k) => {
    if (operator !== links[0].operator) throw new ExpressionError('a chain of comparisons must point one way', at);
    const [larger, smaller] = operator === '<=' ? [sides[k + 1], sides[k]] : [sides[k], sides[k + 1]];
    return context.placed(at, () => signedSum(larger, -1, smaller));
  });
  const inRows = (a: Node): Node => block(spread(a, owners.length), 0, [owners.length, a.size]);
  const nodes = (links.length > 0 ? compared : sides).map((a) => (clauses.length > 0 ? inRows(a) : a));
  return { nodes: nodes.map((node) => scope.graph.admit(node, context.places)), operator: links.at(0)?.operator };
}
