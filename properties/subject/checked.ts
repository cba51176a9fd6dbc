import { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { describeIssue, formatPath, InputError } from '../../src/formats/input-error.ts';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import { ambientSize, factorsOf } from '../../src/registry/index.ts';
import { STATUSES } from '../../src/riptrm/trace.ts';
import { Draw } from '../cases/draw.ts';
import { drawPoint } from '../geometry/cases.ts';
import { OWN_FIELDS, requireOwnNames } from './own-declarations.ts';
import {
  describeWithMethods,
  METHOD_NAMES,
  NOT_IMPLEMENTED,
  NotImplemented,
  SubjectBreakdown,
  SubjectUnavailable,
  type Answers,
  type Description,
  type MethodName,
  type Requests,
  type Subject,
} from './subject.ts';

/** A subject as the laws see it: every method is there, and every answer has been checked for shape and finiteness. */
export type CheckedSubject = { [Method in MethodName]: (params: Requests[Method]) => Promise<Answers[Method]> };

/** The subject threw, or answered with something that is no answer. */
export class BadAnswer extends Error {
  readonly request: { method: MethodName; params: unknown };

  constructor(method: MethodName, params: unknown, message: string, cause?: unknown) {
    super(message, { cause });
    this.request = { method, params };
  }

  get isBreakdown(): boolean {
    return this.cause instanceof SubjectBreakdown;
  }

  /** Whether it answered, and did not raise an error. */
  get isMalformed(): boolean {
    return this.cause instanceof Malformed;
  }
}

/** The subject answered, and its answer leaves a probe nothing to ask further. */
export class NothingToJudge extends Error {}

export const isNotImplemented = (error: unknown): boolean =>
  (error as { code?: unknown } | undefined)?.code === NOT_IMPLEMENTED;

/** The answer, or undefined if the subject lacks the method. */
export async function optional<Answer>(asked: Promise<Answer>): Promise<Answer | undefined> {
  try {
    return await asked;
  } catch (error) {
    if (isNotImplemented(error)) return undefined;
    throw error;
  }
}

const LONGEST_REFUSAL = 200;

class Malformed extends Error {}

export class NotFinite extends Malformed {
  /** Where in the result. */
  readonly path: readonly string[];

  constructor(message: string, path: readonly string[]) {
    super(message);
    this.path = path;
  }
}

/** A run that claims no success, shows no trace, and ends at no finite point. */
export class Diverged extends Malformed {}

const brief = (value: unknown): string =>
  typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing').slice(0, 60);
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** No schema, because this runs on every answer and a schema per length would be built each time. */
function numbers(value: unknown, length: number, ...path: string[]): number[] {
  const list: unknown = ArrayBuffer.isView(value)
    ? Array.from(value as Float64Array)
    : typeof value === 'number'
      ? [value]
      : value;
  const name = formatPath(['result', ...path]);
  if (!Array.isArray(list))
    throw new Malformed(`${name} is ${brief(value)}, not ${length === 1 ? 'a number' : 'an array of numbers'}`);
  const bad = list.findIndex((entry) => !Number.isFinite(entry));
  if (bad >= 0)
    throw new NotFinite(
      `${name}${length === 1 && list.length === 1 ? '' : `[${bad}]`} is ${brief(list[bad])}, not a finite number`,
      path,
    );
  if (list.length !== length) throw new Malformed(`${name} has ${list.length} numbers, not ${length}`);
  return [...(list as number[])];
}

function fields(value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw new Malformed(`result is ${brief(value)}, not an object`);
  return value;
}

function readBarrier(value: unknown, { x, y }: Requests['barrier']): Answers['barrier'] {
  const given = fields(value);
  const read = (field: string, length: number) =>
    given[field] === undefined ? undefined : numbers(given[field], length, field);
  return { merit: read('merit', 1)?.[0], c: read('c', x.length), Hd: read('Hd', x.length), dy: read('dy', y.length) };
}

/** JSON has null for such a number, and a module's server its name. */
const hasNonFinite = (value: unknown): boolean =>
  Array.isArray(value) || ArrayBuffer.isView(value)
    ? Array.from(value as unknown[]).some((entry) => hasNonFinite(entry))
    : value === null || /^(NaN|-?Infinity)$/.test(String(value as number));

function readSolution(value: unknown, { x, y }: Requests['solve']): Answers['solve'] {
  const given = fields(value);
  const status = STATUSES.find((known) => known === given.status);
  if (!status) throw new Malformed(`result.status is ${brief(given.status)}, not one of ${STATUSES.join(', ')}`);
  // With no constraints y may be left out, and so may μ.
  const unneeded: Record<string, unknown> = y.length === 0 ? { y: [], mu: 0 } : {};
  const isTraced = given.trace !== undefined && given.trace !== null;
  if (status !== 'converged' && !isTraced && hasNonFinite([given.x, given.y ?? []]))
    throw new Diverged(`it ends with the status "${status}", and an x or y that is not finite`);
  const result = { x: numbers(given.x, x.length, 'x'), y: numbers(given.y ?? unneeded.y, y.length, 'y'), status };
  if (!isTraced) return result;
  // MATLAB and Octave write a list of one record as the record.
  const records: unknown[] = Array.isArray(given.trace) ? given.trace : [given.trace];
  const trace = records.map((record, k) => {
    if (!isRecord(record)) throw new Malformed(`result.trace[${k}] is ${brief(record)}, not an object`);
    const read = (field: string, length: number) =>
      numbers(record[field] ?? unneeded[field], length, `trace[${k}]`, field);
    const [mu, radius] = [read('mu', 1)[0], read('radius', 1)[0]];
    return {
      mu,
      radius,
      x: read('x', x.length),
      y: read('y', y.length),
      d: read('d', x.length),
      trial: read('trial', x.length),
    };
  });
  return { ...result, trace };
}

const scalar = (value: unknown): number => numbers(value, 1)[0];
const likeX = (value: unknown, { x }: { x: number[] }): number[] => numbers(value, x.length);

const READERS: { [Method in MethodName]: (value: unknown, params: Requests[Method]) => Answers[Method] } = {
  dimension: scalar,
  inner: scalar,
  project: likeX,
  retract: likeX,
  exp: likeX,
  log: likeX,
  distance: scalar,
  transport: likeX,
  gradient: likeX,
  hessian: likeX,
  inverseRetract: likeX,
  vectorTransport: likeX,
  value: scalar,
  functionGradient: likeX,
  functionHessian: likeX,
  step: (value, { c }) => numbers(value, c.length),
  barrier: readBarrier,
  clip: (value, { y }) => numbers(value, y.length),
  solve: readSolution,
};

/** A subject may say why it declines, which matters when it declines only some parameters. */
function refusal(method: MethodName, error: unknown): string {
  const { message = '' } = error as Partial<Error>;
  const plain = !message || /not (implemented|found)$/i.test(message);
  return plain ? `${method} is not implemented` : `${method}: ${message.slice(0, LONGEST_REFUSAL)}`;
}

/** Several times quicker than `structuredClone`, on the small requests that most cases are. */
function copied<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copied) as Value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, copied(entry)])) as Value;
}

async function ask<Method extends MethodName>(
  subject: Subject,
  method: Method,
  params: Requests[Method],
): Promise<Answers[Method]> {
  const call = subject[method] as ((params: Requests[Method]) => unknown) | undefined;
  if (!call) throw new NotImplemented(`${method} is not implemented`);
  try {
    // A copy, so that a subject that works in place cannot change the case.
    return READERS[method](await call.call(subject, copied(params)), params);
  } catch (error) {
    if (isNotImplemented(error)) throw new NotImplemented(refusal(method, error));
    if (error instanceof SubjectUnavailable || error instanceof InputError) throw error;
    throw new BadAnswer(method, params, error instanceof Error ? error.message : String(error), error);
  }
}

export function checking(subject: Subject): CheckedSubject {
  const methods = METHOD_NAMES.map((method) => [method, (params: never) => ask(subject, method, params)]);
  return Object.fromEntries(methods) as CheckedSubject;
}

const names = z.preprocess((value) => (typeof value === 'string' ? [value] : (value ?? [])), z.array(z.string()));

/** The oracles are dense, and build a basis for each of thousands of cases. */
const LARGEST_INSTANCE = 256;

const instance = manifoldSchema
  .refine((spec) => ambientSize(spec) <= LARGEST_INSTANCE, {
    abort: true,
    message: `has more than ${LARGEST_INSTANCE} coordinates`,
  })
  .refine(
    (spec) =>
      factorsOf(spec).every(
        (factor) => new Frame(new Geometry(factor.spec), drawPoint(new Draw(), factor.spec, 'mild')).dimension > 0,
      ),
    'has a factor of dimension 0',
  );

const descriptionSchema = z.looseObject({
  protocol: z.literal(1),
  name: z.string().default('unnamed port'),
  manifolds: names.default([]),
  steps: names.default([]),
  ownRules: names.optional(),
  constraints: z.preprocess((value) => value ?? undefined, z.boolean().optional()),
  firstOrderRetractions: names.optional(),
  accuracy: z
    .number()
    .nonnegative()
    .lt(1)
    .nullish()
    .transform((value) => value ?? undefined),
  notes: names.optional(),
  precision: z
    .enum(['double', 'single'])
    .nullish()
    .transform((value) => value ?? undefined),
  instances: z.preprocess((value) => (isRecord(value) ? [value] : (value ?? undefined)), z.array(instance).optional()),
  methods: z.record(z.string(), names).optional().catch(undefined),
  ...OWN_FIELDS,
});

export const DESCRIPTION_FIELDS = Object.keys(descriptionSchema.shape);

/** The subject's description. Without a valid one nothing can be judged, so a bad one is an InputError. */
export async function describeSubject(subject: Subject): Promise<Description> {
  let answer: unknown;
  try {
    answer = await describeWithMethods(subject);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError('describe', error instanceof Error ? error.message : String(error));
  }
  const parsed = descriptionSchema.superRefine(requireOwnNames).safeParse(answer);
  if (!parsed.success) throw new InputError('the answer to describe', describeIssue(parsed.error));
  return parsed.data;
}
