import type { PolynomialProblem } from '../../src/formats/problem.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { SolverOptions, StepName } from '../../src/riptrm/options.ts';
import type { Status, TraceRecord } from '../../src/riptrm/trace.ts';

/** A manifold for which the suite knows no formula. Requests name it as `{ kind: 'own', name }`. */
export interface OwnManifold {
  name: string;
  /** Flat arrays, simplest first. */
  points: readonly (readonly number[])[];
  /** Operations are defined within twice this distance of the points, and geodesics this long are shortest. Default 1. */
  reach?: number;
  /** Points are representatives, and `project` gives the horizontal space. */
  quotient?: boolean;
}

export interface OwnSpec {
  kind: 'own';
  name: string;
}

/** A function whose Riemannian derivatives are to be judged. */
export interface OwnFunction {
  name: string;
  manifold: ManifoldSpec | OwnSpec;
  /** It is judged near these. Default: anywhere, or near an own manifold's points. */
  points?: readonly (readonly number[])[];
}

export interface Description {
  protocol: 1;
  name: string;
  /** The kinds of manifold that it handles. A name that the suite does not know gets a warning. */
  manifolds: readonly string[];
  /** The steps that it handles, in `step` and in `solve`. */
  steps: readonly string[];
  /** Any of "dual", "radius", "stopping", "barrier" and "eigen": rules that are held only to what convergence needs. */
  ownRules?: readonly string[];
  /** False for a solver that takes none. Its records may then have a `mu` of 0. */
  constraints?: boolean;
  /** The kinds whose retraction is held to first order only. */
  firstOrderRetractions?: readonly string[];
  /** The only manifolds that it can be sent, where it is written for fixed sizes. */
  instances?: readonly ManifoldSpec[];
  /** The floating point that it computes in. Default double. */
  precision?: 'double' | 'single';
  /** The relative error allowed beyond rounding. Default 1e-10, or 1e-6 in single precision. */
  accuracy?: number;
  /** What it does differently by design, for the report. */
  notes?: readonly string[];
  /** For each kind, the names of the functions that a kit was given, so that none is left unjudged. */
  methods?: Readonly<Record<string, readonly string[]>>;
  ownManifolds?: readonly OwnManifold[];
  ownFunctions?: readonly OwnFunction[];
}

export interface AtPoint {
  manifold: ManifoldSpec;
  x: number[];
}

/** The parameters of each method of the port protocol. */
export interface Requests {
  dimension: { manifold: ManifoldSpec };
  inner: AtPoint & { u: number[]; v: number[] };
  project: AtPoint & { a: number[] };
  retract: AtPoint & { v: number[] };
  exp: AtPoint & { v: number[] };
  log: AtPoint & { z: number[] };
  distance: AtPoint & { z: number[] };
  transport: AtPoint & { v: number[]; w: number[] };
  gradient: AtPoint & { egrad: number[] };
  hessian: AtPoint & { egrad: number[]; ehess: number[]; v: number[] };
  inverseRetract: AtPoint & { z: number[] };
  vectorTransport: AtPoint & { v: number[]; w: number[] };
  value: { function: string; x: number[] };
  functionGradient: { function: string; x: number[] };
  functionHessian: { function: string; x: number[]; v: number[] };
  step: { solver: StepName; H: number[][]; c: number[]; radius: number };
  barrier: { problem: PolynomialProblem; x: number[]; y: number[]; mu: number; d: number[] };
  clip: { y: number[]; dy: number[]; g: number[]; mu: number; options: SolverOptions };
  solve: { problem: PolynomialProblem; x: number[]; y: number[]; options: SolverOptions };
}

/** The result of each method. A subject may give a typed array wherever `List` stands. */
export interface Answers<List = number[]> {
  dimension: number;
  inner: number;
  project: List;
  retract: List;
  exp: List;
  log: List;
  distance: number;
  transport: List;
  gradient: List;
  hessian: List;
  inverseRetract: List;
  vectorTransport: List;
  value: number;
  functionGradient: List;
  functionHessian: List;
  step: List;
  barrier: { merit?: number; c?: List; Hd?: List; dy?: List };
  clip: List;
  solve: { x: List; y: List; status: Status; trace?: TraceRecord[] };
}

export type MethodName = keyof Requests;

export const METHOD_NAMES = [
  'dimension',
  'inner',
  'project',
  'retract',
  'exp',
  'log',
  'distance',
  'transport',
  'gradient',
  'hessian',
  'inverseRetract',
  'vectorTransport',
  'value',
  'functionGradient',
  'functionHessian',
  'step',
  'barrier',
  'clip',
  'solve',
] as const satisfies readonly MethodName[];

type Awaitable<Value> = Value | Promise<Value>;

/** Whatever is being verified: the built-in solver, a TypeScript port or a process. It mirrors the port protocol. */
export type Subject = {
  describe(): Awaitable<Description>;
  /** Releases whatever the subject holds. Whoever made the subject calls it. */
  close?(): Awaitable<void>;
  /** The end of what it has printed, to show beside a failure. (`log` is the manifold's logarithm.) */
  logTail?(): string;
} & {
  [Method in MethodName]?: (params: Requests[Method]) => Awaitable<Answers<ArrayLike<number>>[Method]>;
};

/** The subject's own description, with the names of its functions unless it lists them itself. */
export async function describeWithMethods(subject: Subject): Promise<unknown> {
  const description: unknown = await subject.describe();
  if (typeof description !== 'object' || description === null || Array.isArray(description)) return description;
  const prototype: unknown = Object.getPrototypeOf(subject);
  const inherited = prototype && prototype !== Object.prototype ? Object.getOwnPropertyNames(prototype) : [];
  const names = [...Object.keys(subject), ...inherited].filter(
    (name) => name !== 'logTail' && typeof subject[name as keyof Subject] === 'function',
  );
  return { methods: { 'the subject': names }, ...description };
}

export const NOT_IMPLEMENTED = -32601;

/** Thrown by a subject that lacks a method, or lacks it for these parameters. Any error with this `code` will do. */
export class NotImplemented extends Error {
  readonly code = NOT_IMPLEMENTED;
}

/** The subject crashed or timed out on a valid request: a violation, and one that is slow to reproduce. */
export class SubjectBreakdown extends Error {}

/** The subject was not asked, because it has broken down too often. The run is then incomplete. */
export class SubjectUnavailable extends Error {}
