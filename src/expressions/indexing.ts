import { ExpressionError } from './expression-error.ts';
import { entriesAt, partsAt } from './factors.ts';
import { describeShape, isVector, requireWithin, type Node } from './graph.ts';
import { isSparse } from './sparse-nodes.ts';
import { block, indices, picked, spread } from './views.ts';

/** A whole number for each pass of a loop, or one for all. */
export type Wholes = ArrayLike<number>;
/** A position, or the start, stop and step of a range. */
export type Selection = { readonly single: Wholes } | { readonly range: (Wholes | undefined)[] };

export const inPass = (wholes: Wholes, k: number): number => wholes[wholes.length === 1 ? 0 : k];
const whichPass = (k: number, count: number): string => (count > 1 ? ` in pass ${k} of the loop` : '');

export function wholesIn(a: Node, what: string): Wholes {
  const cause = `${what} must be a whole number that does not depend on the point`;
  if (!a.fixed || a.size > 1) throw new ExpressionError(cause);
  const values = a.graph.valueOf(a);
  const k = values.findIndex((value) => !Number.isSafeInteger(value));
  if (k < 0) return values;
  if (a.count === 1) throw new ExpressionError(cause);
  throw new ExpressionError(`${what} must be a whole number, but is ${values[k]}${whichPass(k, a.count)}`);
}

export function wholeNumberIn(a: Node, what: string): number {
  const values = wholesIn(a, what);
  if (values.length === 1) return values[0];
  throw new ExpressionError(`${what} must not depend on a loop's variable`);
}

/** The first position in each pass, how many there are, and the step between them. */
interface Run {
  readonly firsts: Int32Array;
  readonly length: number;
  readonly step: number;
}

const allowed = (length: number): string => `indices run from 0 to ${length - 1}`;

function positions(wholes: Wholes, length: number, count: number): Int32Array {
  return indices(count, (k) => {
    const index = inPass(wholes, k);
    if (index >= 0 && index < length) return index;
    const fromOne = wholes.length > 1 && Array.from(wholes).every((other) => other >= 1 && other <= length);
    const advice = fromOne ? '; if these count from 1, subtract 1' : '';
    const cause = `index ${index}${whichPass(k, wholes.length)} is out of range`;
    throw new ExpressionError(`${cause}: ${allowed(length)}${advice}`);
  });
}

function resolve(selection: Selection, length: number, count: number): Run {
  if ('single' in selection) return { firsts: positions(selection.single, length, count), length: 1, step: 1 };
  let run = { length: 0, step: 0 };
  const firsts = indices(count, (k) => {
    const bounds = selection.range.map((bound) => bound && inPass(bound, k));
    const [start = 0, stop = length, step = 1] = bounds;
    const [first, end] = [start, stop].map((bound) => (bound < 0 ? bound + length : bound));
    const fault = (cause: string) =>
      new ExpressionError(`the range ${bounds.join(':')}${whichPass(k, count)} ${cause}`);
    if (bounds.length > 3 || step < 1) throw fault('is not start:stop:step with a positive step');
    if (first < 0 || end > length) throw fault(`is out of range: ${allowed(length)}`);
    if (end <= first) throw fault('is empty: it ends before its stop');
    const own = { length: Math.ceil((end - first) / step), step: Math.min(step, length) };
    if (k > 0 && (own.length !== run.length || own.step !== run.step))
      throw fault('differs in length or step from the first');
    run = own;
    return first;
  });
  return { firsts, ...run };
}

const passesOf = (selection: Selection): number =>
  Math.max(1, ...('single' in selection ? [selection.single] : selection.range).map((wholes) => wholes?.length ?? 1));

/** Entries by NumPy's rules, except that a range past the end and a negative single index are refused. */
export function indexed(a: Node, selections: readonly Selection[]): Node {
  const first = { single: [0] };
  if (selections.length === 1 && isVector(a))
    return indexed(a, a.columns === 1 ? [selections[0], first] : [first, selections[0]]);
  const usage = 'takes two indices, as in A[i, j] or A[i, :]; vec(A) takes one';
  if (selections.length !== 2) throw new ExpressionError(`a ${describeShape(a)} matrix ${usage}`);
  const count = Math.max(a.count, ...selections.map(passesOf));
  const [down, across] = [resolve(selections[0], a.rows, count), resolve(selections[1], a.columns, count)];
  const [shape, size] = [[down.length, across.length] as const, down.length * across.length];
  // Entry by entry is slower than a whole product, so it is kept for a small share. A quarter is a free choice.
  const isFew = isSparse(a) || (a.wide && a.count === 1 && 4 * count * size <= a.size);
  if (!isFew) return partsAt(a, down.firsts, across.firsts, shape, [down.step, across.step]);
  requireWithin(count * size);
  const along = ({ firsts, step }: Run, place: (entry: number) => number): Int32Array =>
    indices(count * size, (k) => firsts[Math.floor(k / size)] + step * place(k % size));
  const rows = along(down, (entry) => Math.floor(entry / across.length));
  const columns = along(across, (entry) => entry % across.length);
  return block(spread(entriesAt(a, rows, columns), count * size), 0, shape, count);
}

/** One of the `length` matrices that `items` holds, for each pass. */
export const itemOf = (items: Node, length: number, index: Wholes): Node =>
  picked(items, positions(index, length, index.length));
