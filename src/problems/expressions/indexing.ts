import { numberIn } from './arithmetic.ts';
import { ExpressionError } from './expression-error.ts';
import { describeShape, isVector, type Node } from './graph.ts';
import { gather } from './rearrange.ts';

/** A position, or the start, stop and step of a range. */
export type Selection = number | (number | undefined)[];

export function wholeNumberIn(a: Node, what: string): number {
  const value = numberIn(a);
  if (value !== undefined && Number.isSafeInteger(value)) return value;
  throw new ExpressionError(`${what} must be a whole number that does not depend on the point`);
}

/** The first position, how many there are, and the step between them. */
type Run = [first: number, count: number, step: number];

function resolve(selection: Selection, length: number): Run {
  const allowed = `indices run from 0 to ${length - 1}`;
  if (typeof selection === 'number') {
    if (selection >= 0 && selection < length) return [selection, 1, 1];
    throw new ExpressionError(`index ${selection} is out of range: ${allowed}`);
  }
  const [start = 0, stop = length, step = 1] = selection;
  const [first, end] = [start, stop].map((bound) => (bound < 0 ? bound + length : bound));
  const range = `the range ${selection.join(':')}`;
  if (selection.length > 3 || step < 1)
    throw new ExpressionError(`${range} is not start:stop:step with a positive step`);
  if (first < 0 || end > length) throw new ExpressionError(`${range} is out of range: ${allowed}`);
  if (end <= first) throw new ExpressionError(`${range} is empty: it ends before its stop`);
  return [first, Math.ceil((end - first) / step), step];
}

/** Entries by NumPy's rules, except that a range past the end and a negative single index are refused. */
export function indexed(a: Node, selections: readonly Selection[]): Node {
  if (selections.length === 1 && isVector(a))
    return indexed(a, a.columns === 1 ? [selections[0], 0] : [0, selections[0]]);
  if (selections.length !== 2) {
    throw new ExpressionError(
      `a ${describeShape(a)} matrix takes two indices, as in A[i, j] or A[i, :]; vec(A) takes one`,
    );
  }
  const down = resolve(selections[0], a.rows);
  const across = resolve(selections[1], a.columns);
  const source = (i: number, j: number): number => (down[0] + i * down[2]) * a.columns + across[0] + j * across[2];
  return gather(['index', ...down, ...across], a, [down[1], across[1]], source);
}
