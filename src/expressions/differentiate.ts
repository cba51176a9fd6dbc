// Automatic differentiation: J·v forwards, gradients backwards, and Hessian products forwards over backwards.
import { roomFor, copyInto, toVector, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Evaluation } from '../riptrm/problem.ts';
import { shake, type Random } from '../functions/shake.ts';
import { lengthOf, varying, type Node } from './graph.ts';
import { lagrangianHessians } from './hessian.ts';
import type { Local } from './operations/operation.ts';
import { shakenOperation } from './operations/shaken.ts';
import { taped } from './tape.ts';
import { Workspace, type Cell, type Sweep } from './workspace.ts';

const copied = (values: Vector, into?: Vector): Vector => copyInto(roomFor(into, values.length), values);

const partOf = (whole: Vector, node: Node): Vector => whole.subarray(node.offset, (node.offset ?? 0) + lengthOf(node));

/** Evaluates a number `objective` and a column `constraints`, which may be absent, with their derivatives. */
export function differentiate(objective: Node, constraints: Node | undefined): (x: Vector) => Evaluation {
  const { graph } = objective;
  const [objectiveNodes, constraintNodes] = [varying([objective]), varying(constraints ? [constraints] : [])];
  const space = new Workspace([...new Set([graph.point, ...constraintNodes, ...objectiveNodes])]);
  const [objectiveSweep, constraintSweep] = [space.sweep(objectiveNodes), space.sweep(constraintNodes)];
  const [f, g] = [space.cellOf(objective), constraints && space.cellOf(constraints)];
  const [, ...cells] = space.cells;
  const hessianAt = lagrangianHessians(space, f, g);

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

    function gradientOf(sweep: Sweep, cell: Cell | undefined, weights: ArrayLike<number>, into?: Vector): Vector {
      space.clearAdjoints(sweep);
      cell?.adjoint.set(weights);
      return copied(space.backwards(sweep, locals), into);
    }
    return {
      objective: valueOf(objective, f)[0],
      constraints: constraints ? toVector(valueOf(constraints, g)) : zeros(0),
      objectiveGradient: once(() => gradientOf(objectiveSweep, f, [1])),
      jacobian(v, into) {
        if (!g) return zeros(constraints?.size ?? 0);
        space.forwards(constraintSweep, locals, v);
        return copied(g.tangent, into);
      },
      jacobianTranspose: (w, into) => (g ? gradientOf(constraintSweep, g, w, into) : zeros(x.length)),
      lagrangianHessian: (y) => hessianAt(locals, y),
      shaken: (random) => evaluate(x, { random, earlier: locals }),
    };
  }
  const general = (x: Vector): Evaluation => evaluate(x);
  if (!f || (constraints && !g)) return general;
  const chosen = once(() => taped(space, [f, g], [objectiveSweep, constraintSweep]) ?? general);
  return (x) => chosen()(x);
}
