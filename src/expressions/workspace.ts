// The room for a problem's derivatives, which all its evaluations share, and the sweeps through it.
import { zeros, type Vector } from '../linalg/vector.ts';
import { lengthOf, type Node } from './graph.ts';
import type { Local, Operation, PerInput } from './operations/operation.ts';

/** A node that depends on the point. */
export interface Cell {
  readonly node: Node;
  /** Its place in the order of evaluation. The point's is 0. */
  readonly slot: number;
  /** Absent for the point, and for a node that shares its input's storage. */
  readonly operation?: Operation;
  /** Where its tangent and its adjoint begin. */
  readonly start: number;
  readonly tangent: Vector;
  readonly adjoint: Vector;
  readonly sources: readonly (Cell | undefined)[];
  readonly inputTangents: PerInput;
  readonly inputAdjoints: PerInput;
}

/** Operations in order, and a stretch of the room that holds all that they add to. */
export interface Sweep {
  readonly cells: readonly Cell[];
  readonly start: number;
  readonly end: number;
}

export class Workspace {
  readonly cells: Cell[] = [];
  /** The entries of all the cells. */
  readonly size: number;
  private readonly byNode = new Map<Node, Cell>();
  private readonly tangents: Vector;
  private readonly adjoints: Vector;

  /** The point first, and each node after its inputs. */
  constructor(nodes: readonly Node[]) {
    const entries = nodes.reduce((count, node) => count + (node.offset === undefined ? lengthOf(node) : 0), 0);
    [this.tangents, this.adjoints] = [zeros(entries), zeros(entries)];
    this.size = entries;
    let used = 0;
    nodes.forEach((node, slot) => {
      const sources = node.inputs.map((input) => this.byNode.get(input));
      const start = node.offset === undefined ? used : (sources[0] as Cell).start + node.offset;
      const end = start + lengthOf(node);
      used = Math.max(used, end);
      this.cells[slot] = {
        node,
        slot,
        operation: slot > 0 && node.offset === undefined ? node.build() : undefined,
        start,
        tangent: this.tangents.subarray(start, end),
        adjoint: this.adjoints.subarray(start, end),
        sources,
        inputTangents: sources.map((source) => source?.tangent),
        inputAdjoints: sources.map((source) => source?.adjoint),
      };
      this.byNode.set(node, this.cells[slot]);
    });
  }

  cellOf(node: Node): Cell | undefined {
    return this.byNode.get(node);
  }

  sweep(nodes: readonly Node[], cleared = nodes): Sweep {
    const computed = (list: readonly Node[]): Cell[] =>
      list
        .map((node) => this.byNode.get(node) as Cell)
        .filter(({ operation }) => operation)
        .sort((a, b) => a.slot - b.slot);
    const [first, last] = [computed(cleared).at(0), computed(cleared).at(-1)];
    return { cells: computed(nodes), start: first?.start ?? 0, end: last ? last.start + last.tangent.length : 0 };
  }

  /** Gives each node of the sweep its derivative along v. */
  forwards(sweep: Sweep, locals: readonly Local[], v: Vector): void {
    this.tangents.fill(0, sweep.start, sweep.end);
    this.cells[0].tangent.set(v);
    for (const cell of sweep.cells) locals[cell.slot].push(cell.inputTangents, cell.tangent);
  }

  clearAdjoints(sweep: Sweep): void {
    this.adjoints.fill(0, sweep.start, sweep.end);
    this.cells[0].adjoint.fill(0);
  }

  /** Carries the adjoints back, and returns the point's, which the next sweep overwrites. */
  backwards({ cells }: Sweep, locals: readonly Local[]): Vector {
    for (let k = cells.length - 1; k >= 0; k--) locals[cells[k].slot].pull(cells[k].adjoint, cells[k].inputAdjoints);
    return this.cells[0].adjoint;
  }
}
