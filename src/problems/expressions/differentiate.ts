// Automatic differentiation: J·v forwards, gradients backwards, and Hessian products forwards over backwards.
import { accumulate, copyInto, toVector, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { Evaluation, TermSizes } from '../../solver/problem.ts';
import { shake, type Random } from '../functions/shake.ts';
import { ancestry, lengthOf, type Node } from './graph.ts';
import { magnitudes, mapSizes, type Local, type Sizes } from './operations/operation.ts';
import { shakenOperation } from './operations/shaken.ts';
import { Workspace, type Cell, type Sweep } from './workspace.ts';

const varying = (roots: readonly Node[]): Node[] => ancestry(roots, ({ fixed }) => !fixed);

function leafSizes(value: Vector, slope = zeros(value.length)): Sizes {
  return { value: magnitudes(value), slope, gradient: slope, hessian: zeros(value.length) };
}

const splitSizes = ({ value, gradient, hessian }: Sizes): TermSizes[] =>
  Array.from(value, (size, i) => ({ value: size, gradient: gradient[i], hessian: hessian[i] }));

const partOf = (whole: Vector, node: Node): Vector => whole.subarray(node.offset, (node.offset ?? 0) + lengthOf(node));

/** What a Hessian product needs. A linear operation that feeds no curved one, such as a linear constraint, has no part. */
interface Curvature {
  readonly curved: readonly Cell[];
  /** What the curved operations read. */
  readonly feeding: Sweep;
  /** What reads them, which decides their weights. */
  readonly weighing: Sweep;
}

function findCurvature(space: Workspace, locals: readonly Local[]): Curvature {
  // A product with a constant is linear.
  const curved = space.cells.filter(({ slot, sources }) => locals[slot]?.curve && !sources.includes(undefined));
  const reached = new Set(curved);
  const above = space.cells.filter(
    (cell) => cell.sources.some((source) => source && reached.has(source)) && reached.add(cell),
  );
  const nodesOf = (cells: Iterable<Cell>): Node[] => [...cells].map(({ node }) => node);
  return {
    curved,
    feeding: space.sweep(varying(curved.flatMap(({ node }) => node.inputs))),
    weighing: space.sweep(nodesOf(above), nodesOf(reached)),
  };
}

/** Evaluates a number `objective` and a column `constraints`, which may be absent, with their derivatives. */
export function differentiate(objective: Node, constraints: Node | undefined): (x: Vector) => Evaluation {
  const { graph } = objective;
  const [objectiveNodes, constraintNodes] = [varying([objective]), varying(constraints ? [constraints] : [])];
  const space = new Workspace([...new Set([graph.point, ...constraintNodes, ...objectiveNodes])]);
  const [objectiveSweep, constraintSweep] = [space.sweep(objectiveNodes), space.sweep(constraintNodes)];
  const [f, g] = [space.cellOf(objective), constraints && space.cellOf(constraints)];
  const [, ...cells] = space.cells;
  let curvature: Curvature | undefined;

  /** With `shaking`, each operation makes other rounding errors than it did in `earlier`. */
  function evaluate(x: Vector, shaking?: { random: Random; earlier: readonly Local[] }): Evaluation {
    const [values, locals] = [[shaking ? shake(x, shaking.random) : x], [] as Local[]];
    const valueOf = (node: Node, cell?: Cell): Vector => (cell ? values[cell.slot] : graph.valueOf(node));
    for (const { node, slot, sources, operation } of cells) {
      const inputs = node.inputs.map((input, k) => valueOf(input, sources[k]));
      if (operation) {
        const shaken =
          shaking && (shaking.earlier[slot].shaken?.(shaking.random) ?? shakenOperation(operation, shaking.random));
        locals[slot] = (shaken ?? operation)(inputs);
      }
      values[slot] = operation ? locals[slot].value : partOf(inputs[0], node);
    }

    function lagrangianHessian(y: Vector): (v: Vector, into?: Vector) => Vector {
      const { curved, feeding, weighing } = (curvature ??= findCurvature(space, locals));
      space.clearAdjoints(weighing);
      if (f) f.adjoint[0] += 1;
      if (g) accumulate(g.adjoint, -1, y);
      space.backwards(weighing, locals);
      const curves = curved.map(({ slot, adjoint }) => locals[slot].curve?.(toVector(adjoint)));
      // Where the curved operations read the point itself, as a quadratic form does, nothing need be copied.
      const direct = curved.every(({ sources }) =>
        sources.every((source) => source?.start === 0 && source.tangent.length === x.length),
      );
      return (v, into) => {
        const out = into instanceof Float64Array ? into : zeros(v.length);
        if (direct) {
          out.fill(0);
          curved.forEach(({ sources }, k) =>
            curves[k]?.(
              sources.map(() => v),
              sources.map(() => out),
            ),
          );
          return out;
        }
        space.forwards(feeding, locals, v);
        space.clearAdjoints(feeding);
        for (let k = 0; k < curved.length; k++) curves[k]?.(curved[k].inputTangents, curved[k].inputAdjoints);
        return copyInto(out, space.backwards(feeding, locals));
      };
    }
    function gradientOf(sweep: Sweep, cell: Cell | undefined, weights: ArrayLike<number>): Vector {
      space.clearAdjoints(sweep);
      cell?.adjoint.set(weights);
      return toVector(space.backwards(sweep, locals));
    }
    function termSizes(): TermSizes[] {
      const sizes = [leafSizes(x, zeros(x.length).fill(1))];
      const sizesOf = (node: Node, cell?: Cell): Sizes => (cell ? sizes[cell.slot] : leafSizes(valueOf(node)));
      for (const { node, slot, sources, operation } of cells) {
        const inputs = node.inputs.map((input, k) => sizesOf(input, sources[k]));
        sizes[slot] = operation ? locals[slot].sizes(inputs) : mapSizes((order) => partOf(inputs[0][order], node));
      }
      return [sizesOf(objective, f), ...(constraints ? [sizesOf(constraints, g)] : [])].flatMap(splitSizes);
    }

    return {
      objective: valueOf(objective, f)[0],
      constraints: constraints ? toVector(valueOf(constraints, g)) : zeros(0),
      objectiveGradient: once(() => gradientOf(objectiveSweep, f, [1])),
      jacobian(v) {
        if (!g) return zeros(constraints?.size ?? 0);
        space.forwards(constraintSweep, locals, v);
        return toVector(g.tangent);
      },
      jacobianTranspose: (w) => (g ? gradientOf(constraintSweep, g, w) : zeros(x.length)),
      lagrangianHessian,
      termSizes: once(termSizes),
      shaken: (random) => evaluate(x, { random, earlier: locals }),
    };
  }
  return (x) => evaluate(x);
}
