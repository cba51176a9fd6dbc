// Hessian products, forwards over backwards through the operations that have a part in them.
import { addSparseProduct, type SparseMatrix } from '../linalg/sparse.ts';
import { roomFor, accumulate, copyInto, toVector, type Vector } from '../linalg/vector.ts';
import { varying, type Node } from './graph.ts';
import { assembleSquares } from './least-squares.ts';
import type { Local } from './operations/operation.ts';
import type { Cell, Sweep, Workspace } from './workspace.ts';

/** What a Hessian product needs. A linear operation that feeds no curved one, such as a linear constraint, has no part. */
interface Curvature {
  readonly curved: readonly Cell[];
  /** What the curved operations read. */
  readonly feeding: Sweep;
  /** What reads them, which decides their weights. */
  readonly weighing: Sweep;
  /** The Hessian of those that are left out of `curved`. */
  readonly constant?: SparseMatrix;
}

const nodesOf = (cells: Iterable<Cell>): Node[] => [...cells].map(({ node }) => node);
const readBy = (cells: readonly Cell[]): Node[] => varying(cells.flatMap(({ node }) => node.inputs));

function curvatureOf(space: Workspace, curved: readonly Cell[], constant?: SparseMatrix): Curvature {
  const reached = new Set(curved);
  const above = space.cells.filter(
    (cell) => cell.sources.some((source) => source && reached.has(source)) && reached.add(cell),
  );
  const [feeding, weighing] = [space.sweep(readBy(curved)), space.sweep(nodesOf(above), nodesOf(reached))];
  return { curved, feeding, weighing, constant };
}

type Product = (v: Vector, into?: Vector) => Vector;

/** For the objective's cell f and the constraints' cell g, the Lagrangian's Hessian at each point. */
export function lagrangianHessians(space: Workspace, f: Cell | undefined, g: Cell | undefined) {
  let whole: Curvature | undefined;
  let quick: Curvature | undefined;

  function weigh({ weighing }: Curvature, locals: readonly Local[], y: Vector): void {
    space.clearAdjoints(weighing);
    if (f) f.adjoint[0] += 1;
    if (g) accumulate(g.adjoint, -1, y);
    space.backwards(weighing, locals);
  }

  function withSquaresAssembled(all: Curvature, locals: readonly Local[], y: Vector): Curvature {
    // The weight of a sum that is read by a curved operation or a constraint changes with the point or with y.
    const changing = new Set([...readBy(all.curved), ...varying(g ? [g.node] : [])]);
    const squares = all.curved.filter(({ node }) => node.label[0] === 'sumsq' && !changing.has(node));
    weigh(all, locals, y);
    const found = assembleSquares(squares, (cells) => readBy(cells).map((node) => space.cellOf(node) as Cell), locals);
    const rest = all.curved.filter((cell) => !found?.assembled.includes(cell));
    return found ? curvatureOf(space, rest, found.hessian) : all;
  }

  /** A `shaken` evaluation goes through every operation, since each has its own errors. */
  return (locals: readonly Local[], y: Vector, shaken: boolean): Product => {
    // A product with a constant is linear.
    const isCurved = ({ slot, sources }: Cell) => locals[slot]?.curve && !sources.includes(undefined);
    whole ??= curvatureOf(space, space.cells.filter(isCurved));
    const curvature = shaken ? whole : (quick ??= withSquaresAssembled(whole, locals, y));
    const { curved, feeding, constant } = curvature;
    weigh(curvature, locals, y);
    const curves = curved.map(({ slot, adjoint }) => locals[slot].curve?.(toVector(adjoint)));
    const size = space.cells[0].tangent.length;
    // Where the curved operations read the point itself, as a quadratic form does, nothing need be copied.
    const direct = curved.every(({ sources }) =>
      sources.every((source) => source?.start === 0 && source.tangent.length === size),
    );
    return (v, into) => {
      const out = roomFor(into, v.length);
      if (direct) {
        out.fill(0);
        curved.forEach(({ sources }, k) =>
          curves[k]?.(
            sources.map(() => v),
            sources.map(() => out),
          ),
        );
      } else {
        space.forwards(feeding, locals, v);
        space.clearAdjoints(feeding);
        for (let k = 0; k < curved.length; k++) curves[k]?.(curved[k].inputTangents, curved[k].inputAdjoints);
        copyInto(out, space.backwards(feeding, locals));
      }
      return constant ? addSparseProduct(out, 1, constant, v, 1, false) : out;
    };
  };
}
