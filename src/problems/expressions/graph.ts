import { grouped, LIMITS } from '../../formats/limits.ts';
import { allFinite, type Vector } from '../../linalg/vector.ts';
import { ExpressionError } from './expression-error.ts';
import type { Operation } from './operations/operation.ts';

export type Shape = readonly [rows: number, columns: number];

/** A matrix in an expression: the point, a constant, or an operation on earlier nodes. */
export interface Node {
  readonly graph: Graph;
  /** Greater than that of every input. */
  readonly id: number;
  readonly rows: number;
  readonly columns: number;
  readonly size: number;
  /** What was done, and with which numbers: `['scale', 2]`. */
  readonly label: readonly [name: string, ...parameters: number[]];
  readonly inputs: readonly Node[];
  readonly operation?: Operation;
  readonly constant?: Vector;
}

export const shapeOfNode = ({ rows, columns }: Node): Shape => [rows, columns];
export const isVector = ({ rows, columns }: Node): boolean => rows === 1 || columns === 1;
export const describeShape = ({ rows, columns }: Node): string => `${rows} × ${columns}`;

function requireWithin(count: number, limit: number, what: string): void {
  if (count > limit) throw new ExpressionError(`this needs more than the limit of ${grouped(limit)} ${what}`);
}

/** The nodes of one problem. Equal subexpressions share a node, and operations on constants are done at once. */
export class Graph {
  /** The flat coordinates, as a column. */
  readonly point: Node;
  private readonly known = new Map<string, Node>();
  private count = 0;
  private entries = 0;
  private multiplications = 0;

  constructor(size: number) {
    this.point = this.create([size, 1], () => ({ label: ['point'], inputs: [] }));
  }

  /** `fill` runs only once the size is known to be within the limits. */
  constant(shape: Shape, fill: () => Vector): Node {
    return this.create(shape, () => {
      const constant = fill();
      if (!allFinite(constant)) throw new ExpressionError('this is NaN or infinite whatever the point');
      return { label: ['constant'], inputs: [], constant };
    });
  }

  number(value: number): Node {
    return this.shared(String(value), () => this.constant([1, 1], () => Float64Array.of(value)));
  }

  /** The label and the inputs must determine the operation. `cost` counts its multiplications. */
  apply(label: Node['label'], inputs: readonly Node[], shape: Shape, build: () => Operation, cost = 0): Node {
    return this.shared(`${label.join()}(${inputs.map(({ id }) => id).join()})${shape.join()}`, () => {
      requireWithin((this.multiplications += cost), LIMITS.multiplications, 'multiplications at each point');
      const constants = inputs.flatMap(({ constant }) => (constant ? [constant] : []));
      if (constants.length === inputs.length) return this.constant(shape, () => build()(constants).value);
      return this.create(shape, () => ({ label, inputs, operation: build() }));
    });
  }

  /** A function of the point that is given as code or as a polynomial, and so is never shared. */
  opaque(operation: Operation): Node {
    return this.apply(['opaque', this.count], [this.point], [1, 1], () => operation);
  }

  private shared(key: string, create: () => Node): Node {
    const node = this.known.get(key) ?? create();
    this.known.set(key, node);
    return node;
  }

  private create([rows, columns]: Shape, parts: () => Pick<Node, 'label' | 'inputs' | 'operation' | 'constant'>): Node {
    const size = rows * columns;
    requireWithin(size, LIMITS.entries, 'entries in one matrix');
    requireWithin((this.entries += size), LIMITS.entriesInAll, 'entries in all');
    return { graph: this, id: this.count++, rows, columns, size, ...parts() };
  }
}
