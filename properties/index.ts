// The entry point `riptrm/properties`.
export { builtIn, builtInOn } from './subject/built-in.ts';
export { catalogue, type CatalogueEntry } from './catalogue.ts';
export type { Finding } from './findings/group.ts';
export { builtInSolver, comparisonSubject } from './subject/on-demand.ts';
export {
  arbitraryConstraint,
  arbitraryManifold,
  arbitraryPlantedProblem,
  arbitraryPoint,
  arbitraryRequest,
  arbitrarySubproblem,
  arbitraryTangent,
} from './kit/arbitraries.ts';
export { functionsOf, type ProblemFunctions } from './kit/functions.ts';
export { lawProperty } from './kit/law-property.ts';
export { beginTrace, traced, type Recorder, type TraceFile } from './kit/trace.ts';
export type { Counterexample } from './runner/counterexample.ts';
export type { KnownFailure } from './runner/known-failures.ts';
export { verdictOf } from './runner/decision.ts';
export type { Report } from './runner/report.ts';
export type { LawResult } from './runner/results.ts';
export { verify, type VerifyOptions } from './runner/verify.ts';
export type { SolverProblem, SolverRequest, SolverResult } from './subject/solver.ts';
export {
  NotImplemented,
  type Answers,
  type Description,
  type OwnFunction,
  type OwnManifold,
  type Requests,
  type Solver,
  type Subject,
} from './subject/subject.ts';
