import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import type { Family } from './family.ts';
import * as degenerate from './degenerate.ts';
import * as unbounded from './unbounded.ts';
import * as method from './faulty-method.ts';
import * as smoothness from './nonsmooth.ts';

export const FAMILIES: Record<AssumptionName, Family> = {
  'cauchy-decrease': method.cauchyDecrease,
  'second-order-retraction': smoothness.secondOrderRetraction,
  'radial-lipschitz-gradient': unbounded.radialLipschitzGradient,
  'radial-lipschitz-hessian': smoothness.radialLipschitzHessian,
  'bounded-constraints': unbounded.boundedConstraints,
  'bounded-objective': unbounded.boundedObjective,
  'uniform-constraint-continuity': unbounded.uniformConstraintContinuity,
  'bounded-duals': method.boundedDuals,
  'converging-duals': method.convergingDuals,
  'retraction-distance': unbounded.retractionDistance,
  'eigen-decrease': method.eigenDecrease,
  'inner-termination': method.innerTermination,
  'bounded-constraint-gradients': unbounded.boundedConstraintGradients,
  licq: degenerate.licq,
  'lipschitz-hessian': smoothness.lipschitzHessian,
  'strict-complementarity': degenerate.strictComplementarity,
  completeness: degenerate.completeness,
  'well-defined-on-quotient': degenerate.wellDefinedOnQuotient,
};
