// The entry point `riptrm`: what the manual shows, and the types of its arguments and results.
export { InputError } from './formats/input-error.ts';
export type { Vector } from './linalg/vector.ts';

export { createManifold } from './manifolds/index.ts';
export type { Manifold, TangentSpace } from './manifolds/manifold.ts';
export type { ManifoldSpec } from './manifolds/spec.ts';
export { defineManifold, type ManifoldDefinition } from './registry/define.ts';
export type { Facts } from './registry/facts.ts';

export type { SmoothFunction } from './functions/smooth-function.ts';
export type { NamedProblem } from './problems/assemble.ts';
export { checkDerivatives, type DerivativeCheck } from './problems/check-derivatives.ts';
export { compileProblem } from './problems/compile.ts';
export { defineProblem, type ProblemDefinition } from './problems/define.ts';
export type { Problem } from './riptrm/problem.ts';

export { polish } from './large/polish.ts';
export { iterateRiptrm, riptrm, type Parts } from './large/riptrm.ts';
export { STEPS } from './large/steps.ts';
export type { DualRule } from './riptrm/barrier.ts';
export type { Iteration } from './riptrm/inner-iteration.ts';
export type { SolverOptions, StepName } from './riptrm/options.ts';
export { toTraceRecord, type Solution, type Start } from './riptrm/outer-iteration.ts';
export { denseModel, type Model, type Step } from './riptrm/steps/model.ts';
export type { TraceRecord } from './riptrm/trace.ts';

export type { Answer, SolveEvent, SolveSettings } from './solve/answer.ts';
export { solve } from './solve/solve.ts';
