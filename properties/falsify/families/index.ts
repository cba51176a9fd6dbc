import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import type { Family } from '../family.ts';
import * as degenerate from './degenerate.ts';
import * as escapes from './escapes.ts';
import * as method from './faulty-method.ts';
import * as smoothness from './nonsmooth.ts';

export const FAMILIES: Record<AssumptionName, Family> = {
  'cauchy-decrease': method.cauchyDecrease,
  'second-order-retraction': smoothness.secondOrderRetraction,
  'radial-lipschitz-gradient': escapes.radialLipschitzGradient,
  'radial-lipschitz-hessian': smoothness.radialLipschitzHessian,
  'bounded-constraints': escapes.boundedConstraints,
  'bounded-objective': escapes.boundedObjective,
  'uniform-constraint-continuity': escapes.uniformConstraintContinuity,
  'bounded-duals': method.boundedDuals,
  'converging-duals': method.convergingDuals,
  'retraction-distance': escapes.retractionDistance,
  'eigen-decrease': method.eigenDecrease,
  'inner-termination': method.innerTermination,
  'bounded-constraint-gradients': escapes.boundedConstraintGradients,
  licq: degenerate.licq,
  'lipschitz-hessian': smoothness.lipschitzHessian,
  'strict-complementarity': degenerate.strictComplementarity,
  completeness: degenerate.completeness,
  'well-defined-on-quotient': degenerate.wellDefinedOnQuotient,
};
