// A call's arguments: their number, an axis, and the loop that a sum may have in their place.
import { zeros } from '../linalg/vector.ts';
import { overEntrywise } from './entrywise.ts';
import { ExpressionError, located } from './expression-error.ts';
import { FUNCTIONS, type Axis } from './functions.ts';
import { isVector, type Node } from './graph.ts';
import { wholeNumberIn } from './indexing.ts';
import { isList, requireArguments, type Builder, type Loop, type Value } from './loops.ts';
import { functionNamed, type Scope } from './names.ts';
import type { Clause, Of, Syntax } from './syntax.ts';
import { summedInto } from './views.ts';

/** Where a call stands. */
export interface Context extends Builder {
  readonly scope: Scope;
  readonly loop: Loop;
  /** The same inside more loops, and the pass of this one that owns each pass of that. */
  inside(clauses: readonly Clause[]): { context: Builder; owners: Int32Array };
  /** The value of `syntax`, which must be one matrix. */
  single(value: Value, syntax: Syntax): Node;
}

const AXES = 'axis=0 gives a number for each column, and axis=1 one for each row';

/** In each of `passes`, the sum or the mean of the terms that it owns. */
function reduced(name: string, terms: Node, owners: Int32Array, passes: number): Node {
  const total = summedInto(terms, owners, passes);
  if (name === 'sum') return total;
  const counts = zeros(passes);
  for (const owner of owners) counts[owner]++;
  if (counts.includes(0)) throw new ExpressionError('in some pass of the loop around it, this is a mean of nothing');
  return overEntrywise(total, terms.graph.constant([1, 1], counts, passes));
}

/** `axis=…` counts as in NumPy. A bare number is taken only where NumPy and MATLAB cannot read it differently. */
function axisIn(syntax: Syntax, name: string, context: Context): Axis {
  return located(syntax.at, () => {
    if (syntax.kind === 'keyword') {
      const axis = wholeNumberIn(context.node(syntax.operand), 'an axis');
      if (axis === 0 || axis === 1) return axis;
      throw new ExpressionError(`there is no axis ${axis}: ${AXES}`);
    }
    const axis = wholeNumberIn(context.node(syntax), 'an axis');
    if (axis === 0 || axis === 2) return axis === 0 ? 0 : 1;
    const cause = axis === 1 ? `NumPy and MATLAB read ${name}(A, 1) differently` : `there is no axis ${axis}`;
    throw new ExpressionError(`${cause}: ${AXES}`);
  });
}

function lengthOfValue(a: Value): number {
  if (isList(a)) return a.length;
  return isVector(a) ? a.size : a.rows;
}

export function call(syntax: Of<'call'>, context: Context): Node {
  const name = functionNamed(syntax.name, context.scope, context.loop);
  if (name === 'len') {
    requireArguments(syntax, [1, 1]);
    return context.graph.number(lengthOfValue(context.value(syntax.operands[0])));
  }
  const { operands: range, build, takesAxis } = FUNCTIONS[name];
  const operands = [...syntax.operands];
  const last = operands.at(-1);
  const isNamed = last?.kind === 'keyword' && last.name === 'axis';
  if (isNamed && !takesAxis) throw new ExpressionError(`${syntax.name} takes no axis`, last.at);
  const hasAxis = isNamed || (takesAxis && range[1] === 1 && operands.length === 2 && last?.kind !== 'keyword');
  const axis = hasAxis ? axisIn(operands.pop() as Syntax, syntax.name, context) : undefined;
  // Any other keyword is refused as it is built.
  operands.filter(({ kind }) => kind === 'keyword').forEach(context.node);
  requireArguments({ ...syntax, operands }, range);

  const [first, order] = operands;
  if (name === 'sum' || name === 'mean') {
    if (first.kind === 'loop' && axis !== 1) {
      const { context: inner, owners } = context.inside(first.clauses);
      return reduced(name, inner.node(first.body), owners, context.loop.passes);
    }
    const a = context.value(first);
    if (isList(a) && axis === 0) return reduced(name, a.items, new Int32Array(a.length), 1);
    return build([context.single(a, first)], axis);
  }
  const frobenius = name === 'norm' && (order?.kind === 'word' || order?.kind === 'name') && order.name === 'fro';
  return build(operands.slice(0, frobenius ? 1 : undefined).map(context.node), axis);
}
