import { grouped, LIMITS } from '../formats/limits.ts';
import type { Pattern } from '../linalg/sparse.ts';
import { allFinite, type Vector } from '../linalg/vector.ts';
import { ExpressionError, located } from './expression-error.ts';
import type { Operation } from './operations/operation.ts';
import type { Layout } from './operations/strided-product.ts';

export type Shape = readonly [rows: number, columns: number];

/** What only some nodes have. */
export interface Traits {
  /** What its operation reads, where that is not its operands: a product reads a transposed factor where it lies. */
  readonly inputs?: readonly Node[];
  readonly count?: number;
  /** Its multiplications. */
  readonly cost?: number;
  /** The most entries that it reads through a view, for which it keeps a list of places. */
  readonly longest?: number;
  /** It is a view: its entries are its input's, at these places. */
  readonly layout?: Layout;
  /** It is a view of an unbroken run that starts here, so it shares its input's storage and is never computed. */
  readonly offset?: number;
  /** It is sparse, and its input holds the stored entries. */
  readonly pattern?: Pattern;
  /** It works entry by entry, and this does the same to other operands. */
  readonly remake?: (operands: Node[]) => Node;
  /** It lies this many entrywise steps, from 1, above a product with more entries than its factors, such as X'*X. */
  readonly wide?: number;
}

/** A matrix in an expression: the point, a constant, or an operation on earlier nodes. */
export interface Node extends Traits {
  readonly graph: Graph;
  /** Greater than that of every input. */
  readonly id: number;
  readonly rows: number;
  readonly columns: number;
  readonly size: number;
  /** In a loop, one node holds the matrix of every pass, one after another. 1 for what is the same in all passes. */
  readonly count: number;
  /** What was done, and with which numbers: `['scale', 2]`. */
  readonly label: readonly [name: string, ...parameters: number[]];
  readonly operands: readonly Node[];
  readonly inputs: readonly Node[];
  /** Whether it is the same at every point. */
  readonly fixed: boolean;
  readonly build: () => Operation;
}

export const shapeOfNode = ({ rows, columns }: Node): Shape => [rows, columns];
export const isVector = ({ rows, columns }: Node): boolean => rows === 1 || columns === 1;
export const describeShape = ({ rows, columns }: Node): string => `${rows} × ${columns}`;
export const lengthOf = ({ size, count }: Node): number => size * count;

/** The node's value, if it is one constant number. */
export const numberIn = (a: Node): number | undefined =>
  a.fixed && lengthOf(a) === 1 ? a.graph.valueOf(a)[0] : undefined;

export function requireWithin(count: number, limit: number = LIMITS.entries, what = 'entries in one matrix'): void {
  if (count > limit) throw new ExpressionError(`this needs more than the limit of ${grouped(limit)} ${what}`);
}

/** The roots and what they depend on, inputs first. The search stops at nodes that are not `wanted`. */
export function ancestry(roots: readonly Node[], wanted: (node: Node) => boolean): Node[] {
  const found = new Set(roots.filter(wanted));
  for (const node of found) for (const input of node.inputs) if (wanted(input)) found.add(input);
  return [...found].sort((a, b) => a.id - b.id);
}

export const varying = (roots: readonly Node[]): Node[] => ancestry(roots, ({ fixed }) => !fixed);

/**
 * A constant up to this length is computed at once, so that a fault in it is reported where it is written. A longer one
 * waits, since a rewrite may not need it.
 */
const COMPUTED_AT_ONCE = 256;

function noOperation(): never {
  throw new TypeError('the point and data are not computed');
}

/**
 * The nodes of one problem. Equal subexpressions share a node. A node costs nothing until it is admitted, so that
 * X'*X may be written, whatever its size, where only its trace or a few of its entries are used.
 */
export class Graph {
  /** The flat coordinates, as a column. */
  readonly point: Node;
  private readonly known = new Map<string, Node>();
  private readonly values = new Map<Node, Vector>();
  private readonly admitted = new Set<Node>();
  private readonly lists = new Map<number, { list: Int32Array; id: number }[]>();
  private made = 0;
  private entries = 0;
  private multiplications = 0;

  constructor(size: number) {
    this.point = this.create(['point'], [], [size, 1], noOperation, {}, false);
  }

  constant(shape: Shape, values: Vector, count = 1): Node {
    const node = this.create(['constant'], [], shape, noOperation, { count }, true);
    this.account(node);
    this.keep(node, values);
    return node;
  }

  number(value: number): Node {
    return this.shared(String(value), () => this.constant([1, 1], Float64Array.of(value)));
  }

  /** The label and the operands must determine the operation. */
  apply(
    label: Node['label'],
    operands: readonly Node[],
    shape: Shape,
    build: Node['build'],
    traits: Traits = {},
  ): Node {
    const key = `${label.join()}(${operands.map(({ id }) => id).join()})${shape.join()},${traits.count}`;
    return this.shared(key, () => {
      const { inputs = operands } = traits;
      const fixed = inputs.every((input) => input.fixed);
      const node = this.create(label, operands, shape, build, traits, fixed);
      if (lengthOf(node) <= COMPUTED_AT_ONCE && inputs.every((input) => this.values.has(input))) this.admit(node);
      return node;
    });
  }

  /** A function that is given as code or as a polynomial, and so is never shared. */
  opaque(operation: Operation, operand = this.point): Node {
    return this.apply(['opaque', this.made], [operand], [1, 1], () => operation);
  }

  shared(key: string, create: () => Node): Node {
    const node = this.known.get(key) ?? create();
    this.known.set(key, node);
    return node;
  }

  /** A number for a label, which equal lists of indices share. */
  identify(list: Int32Array): number {
    if (list.length === 1) return list[0];
    let hash = list.length;
    for (let k = 0; k < list.length; k++) hash = (Math.imul(hash, 1_000_003) + list[k]) | 0;
    const alike = this.lists.get(hash) ?? [];
    const same = alike.find((other) => other.list.length === list.length && other.list.every((i, k) => i === list[k]));
    if (same) return same.id;
    requireWithin((this.entries += Math.ceil(list.length / 2)), LIMITS.entriesInAll, 'entries in all');
    this.lists.set(hash, [...alike, { list, id: -++this.made }]);
    return -this.made;
  }

  /** The entries of a fixed node. */
  valueOf(node: Node): Vector {
    if (!this.values.has(node)) this.admit(node);
    return this.values.get(node) as Vector;
  }

  /** Holds all that `root` needs to the limits, and computes its constants. `places` says where nodes were written. */
  admit(root: Node, places = new Map<Node, number | undefined>()): Node {
    const needed = ancestry([root], (node) => !this.admitted.has(node));
    for (const node of needed.toReversed())
      for (const input of node.inputs) if (!places.has(input)) places.set(input, places.get(node));
    for (const node of needed) located(places.get(node), () => this.account(node));
    for (const node of needed) if (node.fixed) located(places.get(node), () => this.compute(node));
    return root;
  }

  private compute(node: Node): void {
    const { offset } = node;
    const inputs = node.inputs.map((input) => this.valueOf(input));
    if (offset === undefined) this.keep(node, node.build()(inputs).value);
    else this.values.set(node, inputs[0].subarray(offset, offset + lengthOf(node)));
  }

  private keep(node: Node, values: Vector): void {
    if (!allFinite(values)) throw new ExpressionError('this is NaN or infinite whatever the point');
    this.values.set(node, values);
  }

  private account(node: Node): void {
    this.admitted.add(node);
    if (node.offset !== undefined) return;
    requireWithin(Math.max(lengthOf(node), node.longest ?? 0));
    requireWithin((this.entries += lengthOf(node)), LIMITS.entriesInAll, 'entries in all');
    requireWithin((this.multiplications += node.cost ?? 0), LIMITS.multiplications, 'multiplications at each point');
  }

  private create(
    label: Node['label'],
    operands: readonly Node[],
    [rows, columns]: Shape,
    build: Node['build'],
    { inputs = operands, count, cost, longest, layout, offset, pattern, remake, wide }: Traits,
    fixed: boolean,
  ): Node {
    count ??= operands.reduce((most, operand) => Math.max(most, operand.count), 1);
    const [id, size] = [this.made++, rows * columns];
    // prettier-ignore
    return {
      graph: this, id, rows, columns, size, count, label, operands, inputs, fixed, build,
      cost, longest, layout, offset, pattern, remake, wide,
    };
  }
}
