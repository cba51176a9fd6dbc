// Matrix products, inner products, traces and sums. Each is rewritten to the order that needs no large intermediate,
// so that trace(X*L*X'), trace(L*(X'*X)) and sum(L .* (X'*X)) all become one quadratic form.
import { rowIndices } from '../linalg/sparse.ts';
import { bySparse, formOf } from './constant-factors.ts';
import { timesEntrywise } from './entrywise.ts';
import { ExpressionError } from './expression-error.ts';
import { denseProduct, diagonal, operandsOf, partsAt, unscaled } from './factors.ts';
import { describeShape, type Node } from './graph.ts';
import { isTranspose, scaled, scatter, signedSum, transposed, vectorise } from './rearrange.ts';
import { isSparse, meetings, mostlyZeros, sparseAt, sparseZero, storedIn, type SparseNode } from './sparse-nodes.ts';
import { traceOfMatrixFunction } from './square.ts';
import { block, summedInto } from './views.ts';

/** `combine` is linear in each operand, so their multiples are taken out. */
function withoutMultiples(a: Node, b: Node, combine: (a: Node, b: Node) => Node): Node {
  const [left, right] = [unscaled(a), unscaled(b)];
  return scaled(left.weight * right.weight, combine(left.rest, right.rest));
}

/** a·b, as a loop over the stored entries of a. */
function rowByRow(a: SparseNode, b: Node): Node {
  const { indices: across } = a.pattern;
  const terms = timesEntrywise(storedIn(a), partsAt(b, across, new Int32Array(across.length), [1, b.columns]));
  return block(summedInto(terms, rowIndices(a.pattern), a.rows), 0, [a.rows, b.columns]);
}

function sparseProduct(a: Node, b: Node): Node | undefined {
  if (isSparse(a) && isSparse(b)) {
    const pairs = meetings(a, b);
    if (!pairs) return sparseZero(a.graph, [a.rows, b.columns]);
    const values = timesEntrywise(pairs.factors[0], pairs.factors[1]);
    return sparseAt(['*'], [a, b], [a.rows, b.columns], pairs.places, values);
  }
  const left = mostlyZeros(a);
  if (left?.fixed) return bySparse(a, b, left, 'left');
  const right = mostlyZeros(b);
  if (right?.fixed) return bySparse(a, b, right, 'right');
  if (a.count > 1 || b.count > 1) return undefined;
  return left ? rowByRow(left, b) : right && transposed(rowByRow(transposed(right) as SparseNode, transposed(a)));
}

function product(a: Node, b: Node): Node {
  if (a.rows === 1 && b.columns === 1) return innerProduct(transposed(a), b);
  const [first, second] = [operandsOf(a, '*')?.operands, operandsOf(b, '*')?.operands];
  if (a.wide && first && first[1].rows * b.columns < a.size) return times(first[0], times(first[1], b));
  if (b.wide && second && a.rows * second[0].columns < b.size) return times(times(a, second[0]), second[1]);
  return sparseProduct(a, b) ?? denseProduct(a, b);
}

export function times(a: Node, b: Node): Node {
  if (a.size === 1 || b.size === 1) return timesEntrywise(a, b);
  if (a.columns === b.rows) return withoutMultiples(a, b, product);
  const advice = a.rows === b.rows ? `; transpose with '${a.size === b.size ? ', or use .* entry by entry' : ''}` : '';
  throw new ExpressionError(`cannot multiply ${describeShape(a)} by ${describeShape(b)}${advice}`);
}

/** ⟨a, b⟩, if the way that b was made gives a cheaper one. */
function rewrittenInner(a: Node, b: Node): Node | undefined {
  const ofSquare = isTranspose(a) && transposed(a) === b && traceOfMatrixFunction(b, 2);
  if (ofSquare) return ofSquare;
  const [left, right] = operandsOf(b, '*')?.operands ?? [];
  if (left && b.wide) return innerProduct(times(a, transposed(right)), left);
  if (left && b.count === 1 && !a.fixed) {
    if (left.fixed && right === a) return formOf(left, a);
    if (right.fixed && left === a) return formOf(right, transposed(a));
  }
  // Only beside a constant: the terms of ⟨P − Q, P − Q⟩ would cancel far more than its entries do.
  const terms = a.fixed && b.wide ? operandsOf(b, 'add') : undefined;
  const [p, q] = terms?.operands.map((term) => innerProduct(a, term)) ?? [];
  return terms && signedSum(p, terms.node.label[1] as 1 | -1, q);
}

function sumOfEntries(a: Node): Node {
  if (isSparse(a)) return summedInto(storedIn(a), new Int32Array(a.pattern.indices.length), 1);
  return a.size === 1 ? a : scatter(['sum'], a, [1, 1], () => 0);
}

/** Σ aᵢⱼ·bᵢⱼ for equal shapes. */
export function innerProduct(one: Node, other: Node): Node {
  if (one.size === 1) return timesEntrywise(one, other);
  return withoutMultiples(one, other, (a, b) => {
    const rewritten = a === b ? undefined : (rewrittenInner(a, b) ?? rewrittenInner(b, a));
    if (rewritten) return rewritten;
    if (isSparse(a) || isSparse(b)) return sumOfEntries(timesEntrywise(a, b));
    const [u, v] = (isTranspose(a) && isTranspose(b) ? [a, b].map(transposed) : [a, b]).map(vectorise);
    return denseProduct(transposed(u), v);
  });
}

/** The sum of all entries. */
export function total(whole: Node): Node {
  if (whole.size === 1) return whole;
  const { weight, rest: a } = unscaled(whole);
  const isSquare = a.label[0] === '^' && a.label[1] === 2;
  const factors = isSquare ? [a.operands[0], a.operands[0]] : operandsOf(a, '.*')?.operands;
  if (factors) return scaled(weight, innerProduct(factors[0], factors[1]));
  const [left, right] = (a.wide && operandsOf(a, '*')?.operands) || [];
  return scaled(weight, left ? times(sumAlong(left, 0), sumAlong(right, 1)) : sumOfEntries(a));
}

/** The row of the columns' sums for axis 0, and the column of the rows' sums for axis 1. */
export function sumAlong(a: Node, axis: 0 | 1): Node {
  const shape = axis === 0 ? ([1, a.columns] as const) : ([a.rows, 1] as const);
  if (isSparse(a)) {
    const owners = axis === 0 ? a.pattern.indices : rowIndices(a.pattern);
    return block(summedInto(storedIn(a), owners, shape[0] * shape[1]), 0, shape);
  }
  const [left, right] = (a.wide && operandsOf(a, '*')?.operands) || [];
  if (left) return axis === 0 ? times(sumAlong(left, 0), right) : times(left, sumAlong(right, 1));
  return scatter(['sum along', axis], a, shape, (k) => (axis === 0 ? k % a.columns : Math.floor(k / a.columns)));
}

/** `depth` limits how far a long sum is taken apart. */
export function trace(whole: Node, depth = 8): Node {
  if (whole.size === 1) return whole;
  const { weight, rest } = unscaled(whole);
  const a = isTranspose(rest) ? transposed(rest) : rest;
  const [left, right] = a.operands;
  switch (a.label[0]) {
    case '*':
      return scaled(weight, innerProduct(transposed(left), right));
    case 'add':
      if (depth === 0) break;
      return scaled(weight, signedSum(trace(left, depth - 1), a.label[1] as 1 | -1, trace(right, depth - 1)));
  }
  return scaled(weight, traceOfMatrixFunction(a, 1) ?? sumOfEntries(diagonal(a)));
}
