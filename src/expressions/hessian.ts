// Hessian products, forwards over backwards through the operations that have a part in them.
import { roomFor, accumulate, copyInto, toVector, type Vector } from '../linalg/vector.ts';
import { varying, type Node } from './graph.ts';
import type { Local } from './operations/operation.ts';
import type { Cell, Sweep, Workspace } from './workspace.ts';

/** What a Hessian product needs. A linear operation that feeds no curved one, such as a linear constraint, has no part. */
interface Curvature {
  readonly curved: readonly Cell[];
  /** What the curved operations read. */
  readonly feeding: Sweep;
  /** What reads them, which decides their weights. */
  readonly weighing: Sweep;
}

const nodesOf = (cells: Iterable<Cell>): Node[] => [...cells].map(({ node }) => node);

export function curvatureOf(space: Workspace, isCurved: (cell: Cell) => boolean): Curvature {
  // A product with a constant is linear.
  const curved = space.cells.filter((cell) => isCurved(cell) && !cell.sources.includes(undefined));
  const reached = new Set(curved);
  const above = space.cells.filter(
    (cell) => cell.sources.some((source) => source && reached.has(source)) && reached.add(cell),
  );
  const feeding = space.sweep(varying(curved.flatMap(({ node }) => node.inputs)));
  return { curved, feeding, weighing: space.sweep(nodesOf(above), nodesOf(reached)) };
}

/** For the objective's cell f and the constraints' cell g, the Lagrangian's Hessian at each point. */
export function lagrangianHessians(space: Workspace, f: Cell | undefined, g: Cell | undefined) {
  let curvature: Curvature | undefined;
  return (locals: readonly Local[], y: Vector) => {
    curvature ??= curvatureOf(space, ({ slot }) => locals[slot]?.curve !== undefined);
    const { curved, feeding, weighing } = curvature;
    space.clearAdjoints(weighing);
    if (f) f.adjoint[0] += 1;
    if (g) accumulate(g.adjoint, -1, y);
    space.backwards(weighing, locals);
    const curves = curved.map(({ slot, adjoint }) => locals[slot].curve?.(toVector(adjoint)));
    return (v: Vector, into?: Vector): Vector => {
      space.forwards(feeding, locals, v);
      space.clearAdjoints(feeding);
      for (let k = 0; k < curved.length; k++) curves[k]?.(curved[k].inputTangents, curved[k].inputAdjoints);
      return copyInto(roomFor(into, v.length), space.backwards(feeding, locals));
    };
  };
}
