import { isRecord } from '../../src/formats/strict.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import type { SolverOptions, StepName } from '../../src/riptrm/options.ts';
import { readBarrier, readNumbers, readRun } from './answers.ts';
import type { Description } from './description.ts';
import type { SolverRequest, SolverResult } from './solver.ts';

export type { Description, OwnFunction, OwnManifold } from './description.ts';

/** A point x of a manifold, and the named arrays, each as long as x. */
type AtPoint<Name extends string = never> = { manifold: ManifoldSpec; x: number[] } & Record<Name, number[]>;
type OfFunction<Name extends string = never> = { function: string; x: number[] } & Record<Name, number[]>;

const scalar = <Params>(value: unknown, _: Params): number => readNumbers(value, 1)[0];
const likeX = <Params extends { x: number[] }>(value: unknown, { x }: Params) => readNumbers(value, x.length);

/**
 * The port protocol. Each method stands as the function that reads its answer: the second parameter is its request,
 * and the result is its answer. The types, the checks and every wrapper of a subject follow from this table.
 */
export const METHODS = {
  dimension: scalar<{ manifold: ManifoldSpec }>,
  inner: scalar<AtPoint<'u' | 'v'>>,
  project: likeX<AtPoint<'a'>>,
  retract: likeX<AtPoint<'v'>>,
  exp: likeX<AtPoint<'v'>>,
  log: likeX<AtPoint<'z'>>,
  distance: scalar<AtPoint<'z'>>,
  transport: likeX<AtPoint<'v' | 'w'>>,
  gradient: likeX<AtPoint<'egrad'>>,
  hessian: likeX<AtPoint<'egrad' | 'ehess' | 'v'>>,
  inverseRetract: likeX<AtPoint<'z'>>,
  vectorTransport: likeX<AtPoint<'v' | 'w'>>,
  value: scalar<OfFunction>,
  functionGradient: likeX<OfFunction>,
  functionHessian: likeX<OfFunction<'v'>>,
  step: (value: unknown, { c }: { solver: StepName; H: number[][]; c: number[]; radius: number; P?: number[][] }) =>
    readNumbers(value, c.length),
  barrier: readBarrier,
  clip: (value: unknown, { y }: { y: number[]; dy: number[]; g: number[]; mu: number; options: SolverOptions }) =>
    readNumbers(value, y.length),
  solve: readRun,
};

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

/** The parameters of each method of the port protocol. */
export type Requests = { [Method in MethodName]: Parameters<(typeof METHODS)[Method]>[1] };

type WithList<Value, List> = Value extends number[] ? List : Value;
type Listed<Answer, List> = Answer extends number[] ? List : { [Field in keyof Answer]: WithList<Answer[Field], List> };

/** The result of each method. A subject may give a typed array wherever `List` stands. */
export type Answers<List = number[]> = { [Method in MethodName]: Listed<ReturnType<(typeof METHODS)[Method]>, List> };

/** The request of any method. */
export type Params = Record<string, unknown>;

export type Methods = { [Method in MethodName]: (params: Requests[Method]) => Promise<Answers[Method]> };

/** Every method of the protocol, each answered by `ask`. */
export const everyMethod = (ask: (method: MethodName, params: Params) => Promise<unknown>): Methods =>
  Object.fromEntries(METHOD_NAMES.map((method) => [method, (params: Params) => ask(method, params)])) as never;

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

/** A subject that declares `accepts`. Its `solve` is sent functions, and may make more claims than RIPTRM does. */
export type Solver = Omit<Subject, 'solve'> & {
  solve(request: SolverRequest): Awaitable<SolverResult<ArrayLike<number>>>;
};

/** The subject's own description, with the names of its functions unless it lists them itself. */
export async function describeWithMethods(subject: Subject): Promise<unknown> {
  const description: unknown = await subject.describe();
  if (!isRecord(description)) return description;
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

export const isNotImplemented = (error: unknown): boolean => Object(error).code === NOT_IMPLEMENTED;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The subject crashed or timed out on a valid request: a violation, and one that is slow to reproduce. */
export class SubjectBreakdown extends Error {
  readonly timedOut?: boolean;
  /** The one that killed it. */
  readonly signal?: string;

  constructor(message: string, { timedOut, signal }: Pick<SubjectBreakdown, 'timedOut' | 'signal'> = {}) {
    super(message);
    [this.timedOut, this.signal] = [timedOut, signal];
  }
}

/** The subject was not asked, because it has broken down too often. The run is then incomplete. */
export class SubjectUnavailable extends Error {}

/** The subject was not asked, because the budget is spent or the run was interrupted. */
export class Stopped extends SubjectUnavailable {}
