// Automatic differentiation: J·v forwards, gradients backwards, and Hessian products forwards over backwards.
import { accumulate, toVector, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { Evaluation, TermSizes } from '../../solver/problem.ts';
import type { Node } from './graph.ts';
import { magnitudes, type Local, type Operation, type PerInput, type Sizes } from './operations/operation.ts';
import { shakenOperation } from './operations/shaken.ts';

/** A node that depends on the point, with room for its derivatives. That room is shared by all evaluations. */
interface Cell {
  readonly node: Node;
  /** Its place in the order of evaluation. The point's is 0. */
  readonly slot: number;
  readonly tangent: Vector;
  readonly adjoint: Vector;
  readonly sources: readonly (Cell | undefined)[];
  readonly inputTangents: PerInput;
  readonly inputAdjoints: PerInput;
}

/** The roots and all that they depend on, without constants, inputs first. */
function ancestry(roots: readonly Node[]): Node[] {
  const found = new Set(roots);
  for (const node of found) for (const input of node.inputs) found.add(input);
  return [...found].filter(({ constant }) => !constant).sort((a, b) => a.id - b.id);
}

function layOut(nodes: readonly Node[], tangents: Vector, adjoints: Vector): Map<Node, Cell> {
  const cells = new Map<Node, Cell>();
  let end = 0;
  for (const node of nodes) {
    const sources = node.inputs.map((input) => cells.get(input));
    cells.set(node, {
      node,
      slot: cells.size,
      tangent: tangents.subarray(end, end + node.size),
      adjoint: adjoints.subarray(end, (end += node.size)),
      sources,
      inputTangents: sources.map((source) => source?.tangent),
      inputAdjoints: sources.map((source) => source?.adjoint),
    });
  }
  return cells;
}

const entriesOf = (nodes: readonly Node[]): number => nodes.reduce((count, { size }) => count + size, 0);

function leafSizes(value: Vector, slope = zeros(value.length)): Sizes {
  return { value: magnitudes(value), slope, gradient: slope, hessian: zeros(value.length) };
}

const splitSizes = ({ value, gradient, hessian }: Sizes): TermSizes[] =>
  Array.from(value, (size, i) => ({ value: size, gradient: gradient[i], hessian: hessian[i] }));

/** Evaluates a number `objective` and a column `constraints`, which may be absent, with their derivatives. */
export function differentiate(objective: Node, constraints: Node | undefined): (x: Vector) => Evaluation {
  const { point } = objective.graph;
  // The constraints' nodes come first, so that a Jacobian product clears and sweeps only those.
  const constraintNodes = ancestry(constraints ? [point, constraints] : [point]);
  const nodes = [...new Set([...constraintNodes, ...ancestry([objective])])];
  const [tangents, adjoints] = [zeros(entriesOf(nodes)), zeros(entriesOf(nodes))];
  const constraintEntries = entriesOf(constraintNodes);
  const cells = layOut(nodes, tangents, adjoints);
  const [root, ...all] = cells.values();
  const cellsOf = (list: Node[]): Cell[] =>
    list.filter((node) => node !== point).flatMap((node) => cells.get(node) ?? []);
  const [objectiveCells, constraintCells] = [cellsOf(ancestry([objective])), cellsOf(constraintNodes)];
  const [f, g] = [cells.get(objective), constraints && cells.get(constraints)];
  let curvature: { curved: Cell[]; feeding: Cell[] } | undefined;

  function evaluate(x: Vector, alter?: (operation: Operation, slot: number) => Operation): Evaluation {
    const locals: Local[] = [];
    const valueOf = (node: Node, cell?: Cell): Vector => node.constant ?? (cell?.slot ? locals[cell.slot].value : x);
    for (const { node, slot, sources } of all) {
      const operation = node.operation && alter ? alter(node.operation, slot) : node.operation;
      if (operation) locals[slot] = operation(node.inputs.map((input, k) => valueOf(input, sources[k])));
    }
    function forwards(sweep: readonly Cell[], v: Vector, entries: number): void {
      tangents.fill(0, 0, entries).set(v);
      for (const cell of sweep) locals[cell.slot].push(cell.inputTangents, cell.tangent);
    }
    function backwards(sweep: readonly Cell[]): Vector {
      for (let k = sweep.length - 1; k >= 0; k--) locals[sweep[k].slot].pull(sweep[k].adjoint, sweep[k].inputAdjoints);
      return toVector(root.adjoint);
    }

    function lagrangianHessian(y: Vector): (v: Vector) => Vector {
      // Linear operations that feed no curved one play no part in a Hessian product.
      const { curved, feeding } = (curvature ??= findCurvature());
      adjoints.fill(0);
      if (f) f.adjoint[0] = 1;
      if (g) accumulate(g.adjoint, -1, y);
      backwards(all);
      const weights = curved.map(({ adjoint }) => toVector(adjoint));
      return (v) => {
        forwards(feeding, v, tangents.length);
        adjoints.fill(0);
        curved.forEach((cell, k) => locals[cell.slot].curve?.(weights[k], cell.inputTangents, cell.inputAdjoints));
        return backwards(feeding);
      };
    }
    function findCurvature(): { curved: Cell[]; feeding: Cell[] } {
      // A product with a constant is linear.
      const curved = all.filter(({ slot, sources }) => locals[slot].curve && !sources.includes(undefined));
      return { curved, feeding: cellsOf(ancestry(curved.flatMap(({ node }) => node.inputs))) };
    }
    function termSizes(): TermSizes[] {
      const sizes = [leafSizes(x, zeros(x.length).fill(1))];
      const sizesOf = (node: Node, cell?: Cell): Sizes => (cell ? sizes[cell.slot] : leafSizes(valueOf(node)));
      for (const { node, slot, sources } of all) {
        sizes[slot] = locals[slot].sizes(node.inputs.map((input, k) => sizesOf(input, sources[k])));
      }
      return [sizesOf(objective, f), ...(constraints ? [sizesOf(constraints, g)] : [])].flatMap(splitSizes);
    }

    return {
      objective: valueOf(objective, f)[0],
      constraints: constraints ? toVector(valueOf(constraints, g)) : zeros(0),
      objectiveGradient: once(() => {
        adjoints.fill(0);
        if (f) f.adjoint[0] = 1;
        return backwards(objectiveCells);
      }),
      jacobian(v) {
        forwards(constraintCells, v, constraintEntries);
        return g ? toVector(g.tangent) : zeros(constraints?.size ?? 0);
      },
      jacobianTranspose(w) {
        adjoints.fill(0, 0, constraintEntries);
        g?.adjoint.set(w);
        return backwards(constraintCells);
      },
      lagrangianHessian,
      termSizes: once(termSizes),
      shaken: (random) =>
        evaluate(x, (operation, slot) => locals[slot].shaken?.(random) ?? shakenOperation(operation, random)),
    };
  }
  return (x) => evaluate(x);
}
