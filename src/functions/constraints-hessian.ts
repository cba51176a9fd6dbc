import { mapVector, scale, type Vector } from '../linalg/vector.ts';
import type { Evaluation } from '../riptrm/problem.ts';

/** Times its square, the multipliers outweigh the objective, whatever their units. What stays below it is the objective's. */
const OUTWEIGHING = 2 ** 200;

/** v ↦ −∇²(Σ y_i g_i)·v, from the Lagrangian's. Where the objective's NaN spoils an entry, that is 0. */
export function constraintsHessian(values: Evaluation, y: Vector): (v: Vector) => Vector {
  const whole = values.lagrangianHessian(scale(OUTWEIGHING ** 2, y));
  const own = (entry: number): number =>
    Math.abs(entry) > OUTWEIGHING && Number.isFinite(entry) ? entry / OUTWEIGHING ** 2 : 0;
  return (v) => mapVector(whole(v), own);
}
