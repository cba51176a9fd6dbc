// Where a problem's formulas are defined, as constraints, so that a start can be searched for there.
import { add, allFinite, concatenate, type Vector } from '../../linalg/vector.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { asConstraints, FORMULAS } from '../../problems/assemble.ts';
import { FUNCTIONS } from '../../expressions/functions.ts';
import { lengthOf, varying, type Node } from '../../expressions/graph.ts';
import { signedSum } from '../../expressions/rearrange.ts';
import { isStrictlyFeasible, phaseOne, type Candidate } from './phase-one.ts';

/** The open interval on which a function of one number is defined, where that is not the whole line. */
const INTERVALS: Record<string, readonly [lower: number, upper?: number]> = {
  log: [0],
  log2: [0],
  log10: [0],
  sqrt: [0],
  log1p: [-1],
  acosh: [1],
  asin: [-1, 1],
  acos: [-1, 1],
  atanh: [-1, 1],
};

/** What must be positive for this operation to have a value and a gradient. */
function conditionsOf({ label: [name, power], inputs: [argument], graph }: Node): Node[] {
  if (name === 'logdet') return [FUNCTIONS.det.build([argument])];
  if (name === '^' && !Number.isInteger(power)) return [argument];
  if (!Object.hasOwn(INTERVALS, name)) return [];
  const [lower, upper] = INTERVALS[name];
  const above = signedSum(argument, -1, graph.number(lower));
  return upper === undefined ? [above] : [above, signedSum(graph.number(upper), -1, argument)];
}

/** The first problem, with the constraints of the second after its own. */
function joined(problem: Problem, more: Problem): Problem {
  const count = problem.constraintCount;
  return {
    ...problem,
    constraintCount: count + more.constraintCount,
    describeConstraint: undefined,
    evaluate(x) {
      const [a, b] = [problem.evaluate(x), more.evaluate(x)];
      return {
        objective: a.objective,
        constraints: concatenate([a.constraints, b.constraints]),
        objectiveGradient: () => a.objectiveGradient(),
        jacobian: (v) => concatenate([a.jacobian(v), b.jacobian(v)]),
        jacobianTranspose: (w) => add(a.jacobianTranspose(w.slice(0, count)), b.jacobianTranspose(w.slice(count))),
        lagrangianHessian(y) {
          const [first, second] = [a.lagrangianHessian(y.slice(0, count)), b.lagrangianHessian(y.slice(count))];
          return (v) => add(first(v), second(v));
        },
      };
    },
  };
}

export interface Domain {
  /** The problem, with the domain's conditions as more constraints. */
  confine(problem: Problem): Problem;
  /** A point of the domain, if one is reached from x. */
  enter(x: Vector): Generator<Candidate, Vector | undefined, void>;
}

/** Undefined if the formulas are not known, or set no condition. */
export function domainOf(problem: Problem): Domain | undefined {
  const formulas = (FORMULAS.get(problem.evaluate) ?? []).filter((formula): formula is Node => !Array.isArray(formula));
  const conditions = [...new Set(varying(formulas).flatMap(conditionsOf))];
  if (conditions.length === 0) return undefined;
  const all = asConstraints(problem.manifold, conditions);
  return {
    confine: (other) => joined(other, all),
    // In log(log(x)) the outer condition has a value only once the inner one holds.
    *enter(x) {
      for (let met = 0; met < conditions.length;) {
        const values = all.evaluate(x).constraints;
        let end = 0;
        const defined = conditions.filter((node) => allFinite(values.subarray(end, (end += lengthOf(node)))));
        if (defined.length <= met) return undefined;
        const part = asConstraints(problem.manifold, defined);
        const found = yield* phaseOne(part, x, (z) => (isStrictlyFeasible(part, z) ? z : undefined));
        if (!(found instanceof Float64Array)) return undefined;
        [x, met] = [found, defined.length];
      }
      return x;
    },
  };
}
