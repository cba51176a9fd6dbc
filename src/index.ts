export { InputError } from './formats/input-error.ts';
export { ambientSize } from './registry/index.ts';
export { createManifold, MANIFOLD_KINDS } from './manifolds/index.ts';
export type { ManifoldKind, ManifoldSpec } from './manifolds/spec.ts';
export { DEFAULT_OPTIONS, type SolverOptions, type StepName } from './riptrm/options.ts';
export type { Polynomial, PolynomialProblem } from './formats/problem.ts';
export type { RunResult, Status, TraceRecord } from './riptrm/trace.ts';
export { compilePolynomials } from './functions/polynomial.ts';
export type { Evaluation, Problem } from './riptrm/problem.ts';
export type { Vector } from './linalg/vector.ts';
export { defineManifold, type Choices, type ManifoldDefinition } from './registry/define.ts';
export type { Facts } from './registry/facts.ts';
export type { Manifold, TangentSpace } from './manifolds/manifold.ts';
export { clipDuals, type DualRule } from './riptrm/barrier.ts';
export type { Iteration } from './riptrm/inner-iteration.ts';
export { polish } from './large/polish.ts';
export { iterateRiptrm, riptrm, type Parts } from './large/riptrm.ts';
export { toTraceRecord, type Solution, type Start } from './riptrm/outer-iteration.ts';
export { STEPS } from './large/steps.ts';
export { denseModel, type Model, type Step } from './riptrm/steps/model.ts';
export { compileProblem } from './problems/compile.ts';
export type { Certificate } from './formats/certificate.ts';
export type { PointLike } from './formats/point.ts';
export type { SmoothFunction } from './functions/smooth-function.ts';
export type { NamedProblem } from './problems/assemble.ts';
export { checkDerivatives, type DerivativeCheck } from './problems/check-derivatives.ts';
export {
  defineProblem,
  type FunctionDefinition,
  type ProblemDefinition,
  type StructuredDefinition,
} from './problems/define.ts';
export { solve, type Answer, type SolveEvent, type SolveSettings } from './solve/solve.ts';
