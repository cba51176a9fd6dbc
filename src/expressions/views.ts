// Transposes, slices, repeats and the items of a list are views: a start for each pass and two strides, as in NumPy.
// A view of a view is one view, and sums and products read through it, so that most are never stored.
import { lengthOf, shapeOfNode, type Node, type Shape, type Traits } from './graph.ts';
import { linear } from './operations/linear.ts';
import type { Route } from './operations/operation.ts';
import type { Layout } from './operations/strided-product.ts';

export function indices(length: number, index: (k: number) => number): Int32Array {
  const out = new Int32Array(length);
  for (let k = 0; k < length; k++) out[k] = index(k);
  return out;
}

/** Where a node's entries lie. */
export interface Placed extends Layout {
  readonly source: Node;
}

/** Its own storage, even if it is a view. */
function storageOf(a: Node): Placed {
  return { source: a, starts: indices(a.count, (k) => k * a.size), down: a.columns, across: 1 };
}

export const placeOf = (a: Node): Placed => (a.layout ? { source: a.inputs[0], ...a.layout } : storageOf(a));

/** Whether each matrix lies row by row without gaps. */
export const isUnbroken = ({ down, across }: Layout, [rows, columns]: Shape): boolean =>
  (columns === 1 || across === 1) && (rows === 1 || down === columns);

function addresses({ starts, down, across }: Layout, [rows, columns]: Shape): Int32Array {
  const out = new Int32Array(starts.length * rows * columns);
  for (let k = 0, next = 0; k < starts.length; k++)
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[next++] = starts[k] + i * down + j * across;
  return out;
}

export function view({ source, starts, down, across }: Placed, shape: Shape, wide?: number): Node {
  const [{ graph }, [rows, columns], count] = [source, shape, starts.length];
  const layout = { starts, down: rows === 1 ? 0 : down, across: columns === 1 ? 0 : across };
  const isRun = isUnbroken(layout, shape) && starts.every((start, k) => start === starts[0] + k * rows * columns);
  if (isRun && rows === source.rows && columns === source.columns && count === source.count) return source;
  const label = isRun
    ? (['run', starts[0]] as const)
    : (['view', graph.identify(starts), layout.down, layout.across] as const);
  const build = () => linear(count * rows * columns, [{ weight: 1, from: addresses(layout, shape) }]);
  return graph.apply(label, [source], shape, build, { count, layout, offset: isRun ? starts[0] : undefined, wide });
}

/** The transpose, without regard to sparsity. */
export function turned(a: Node): Node {
  const { down, across, ...rest } = placeOf(a);
  return view({ ...rest, down: across, across: down }, [a.columns, a.rows], a.wide);
}

/** The same entries, row by row, in a new shape. */
export function reshaped(a: Node, shape: Shape): Node {
  if (a.rows === shape[0] && a.columns === shape[1]) return a;
  const placed = placeOf(a);
  const step = a.columns === 1 ? placed.down : placed.across;
  if (a.rows === 1 || placed.down === a.columns * step)
    return view({ ...placed, down: shape[1] * step, across: step }, shape);
  return view({ ...storageOf(a), down: shape[1] }, shape);
}

/** From the flat entry `offset` on, `count` matrices of a new shape, with no regard to the passes that `a` has. */
export function block(a: Node, offset: number, shape: Shape, count = 1): Node {
  const [source, first] = a.offset === undefined ? [a, offset] : [a.inputs[0], a.offset + offset];
  const starts = indices(count, (k) => first + k * shape[0] * shape[1]);
  return view({ source, starts, down: shape[1], across: 1 }, shape);
}

/** In pass k, what `a` is in pass `passes[k]`. */
export function picked(a: Node, passes: Int32Array): Node {
  if (a.count === 1) return a;
  const placed = placeOf(a);
  return view({ ...placed, starts: passes.map((pass) => placed.starts[pass]) }, shapeOfNode(a));
}

/** `a` in each of `count` passes, and a number also in each entry of `shape`. */
export function spread(a: Node, count: number, shape = shapeOfNode(a)): Node {
  if (a.count === count && a.rows === shape[0] && a.columns === shape[1]) return a;
  const placed = placeOf(a);
  const starts = a.count === count ? placed.starts : new Int32Array(count).fill(placed.starts[0]);
  return view({ ...placed, starts, ...(a.size === 1 && { down: 0, across: 0 }) }, shape);
}

/** Where a product can read `a`. The source is cut to the run that holds it, since a shake goes over all of that. */
export function windowOn(a: Node): Placed {
  if (!a.layout || a.offset !== undefined) return storageOf(a);
  const { source, starts, down, across } = placeOf(a);
  const first = starts.reduce((least, start) => Math.min(least, start));
  const last = starts.reduce((most, start) => Math.max(most, start)) + (a.rows - 1) * down + (a.columns - 1) * across;
  // A run that is mostly gaps costs more to shake than the view costs to store. The factor is a free choice.
  if (last - first >= 8 * lengthOf(a)) return storageOf(a);
  const window = block(source, first, [last - first + 1, 1]);
  return { source: window, starts: starts.map((start) => start - first), down, across };
}

/** An operand of a linear map, whose flat entry k is added to the result's entry `to()[k]`, or else to its entry k. */
export interface Term {
  readonly operand: Node;
  readonly weight?: number;
  readonly to?: () => Int32Array;
}

/** A sum of terms. The label must determine their weights and targets. */
export function combined(
  label: Node['label'],
  terms: readonly Term[],
  shape: Shape,
  count: number,
  traits?: Traits,
): Node {
  const read = terms.map(({ operand, weight = 1, to }) => {
    // A multiple is taken on the way, unless that would make a weight overflow or underflow.
    const isMultiple = operand.label[0] === 'scale' && Math.abs(weight) === 1 && !operand.fixed && !operand.pattern;
    const part = isMultiple ? operand.operands[0] : operand;
    const layout = part.offset === undefined ? part.layout : undefined;
    const route = (): Route => ({
      weight: isMultiple ? weight * operand.label[1] : weight,
      from: layout && addresses(layout, shapeOfNode(part)),
      to: to?.(),
    });
    return { input: layout ? part.inputs[0] : part, route, length: lengthOf(part) };
  });
  const routes = (): Route[] => read.map(({ route }) => route());
  const build = () => linear(shape[0] * shape[1] * count, routes());
  const operands = terms.map(({ operand }) => operand);
  const inputs = read.map(({ input }) => input);
  const longest = read.reduce((most, { length }) => Math.max(most, length), 0);
  return operands[0].graph.apply(label, operands, shape, build, { ...traits, inputs, count, longest });
}

/** In pass k of `count`, the sum of `a` over the passes p whose `owners[p]` is k. */
export function summedInto(a: Node, owners: Int32Array, count: number): Node {
  const [operand, { size }] = [spread(a, owners.length), a];
  if (owners.length === count && owners.every((owner, k) => owner === k)) return operand;
  const to = () => addresses({ starts: owners.map((owner) => owner * size), down: 0, across: 1 }, [1, size]);
  return combined(['sum into', a.graph.identify(owners)], [{ operand, to }], shapeOfNode(a), count);
}

/** Rewriting follows entrywise steps by recursion, and each may double its work, so it follows only this many. */
const MOST_STEPS = 12;

/** The traits of a node that `remake` makes from `operands`, entry by entry. */
export function entryByEntry(operands: readonly Node[], remake: Traits['remake']): Traits {
  const steps = Math.max(...operands.map(({ wide = 0 }) => wide));
  return { remake, wide: steps > 0 && steps < MOST_STEPS ? steps + 1 : undefined };
}
