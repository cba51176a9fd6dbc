// The three operations that define a geometry, from the subject or from the suite's own facts.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { followGeodesic } from '../../oracles/geometry/integrate.ts';
import { toleranceFor, type Accuracy, type Tolerance } from '../../oracles/measure/tolerance.ts';
import { concatenate, dot, type Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { oncePer } from '../../src/once.ts';
import { NothingToJudge, optional, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import type { Answers, MethodName, Requests } from '../subject/subject.ts';
import type { Origin } from './cases.ts';

type Arrays<Method extends MethodName> = Record<Exclude<keyof Requests[Method], 'manifold' | 'function'>, Numbers>;

export interface Space {
  readonly subject: CheckedSubject;
  readonly reach: number;
  readonly quotient: boolean;
  readonly tolerance: Tolerance;
  /** Puts a request to the subject, unless it has lately answered it. */
  ask<Method extends MethodName>(method: Method, arrays: Arrays<Method>): Promise<Answers[Method]>;
  inner(x: Numbers, u: Numbers, v: Numbers): Promise<number>;
  project(x: Numbers, a: Numbers): Promise<Numbers>;
  retract(x: Numbers, v: Numbers): Promise<Numbers>;
}

/** The bytes themselves, because printing numbers costs more than most requests. */
export function keyOf(...arrays: Numbers[]): string {
  const { buffer, byteOffset, byteLength } = concatenate(arrays);
  return Buffer.from(buffer, byteOffset, byteLength).toString('latin1');
}

const memoryOf = oncePer((_: object) => new Map<string, unknown>());
/** A sweep needs a few hundred, and one case up to the square of the dimension. */
const REMEMBERED = 20_000;

/** Keeps the latest results for an object and a topic, by key. An error is not kept. */
export function remembering(owner: object, ...topic: unknown[]) {
  const [known, prefix] = [memoryOf(owner), JSON.stringify(topic)];
  if (known.size > REMEMBERED) known.clear();
  return async <Value>(name: string, make: () => Promise<Value>): Promise<Value> => {
    const key = prefix + name;
    return (known.get(key) ?? known.set(key, await make()).get(key)) as Value;
  };
}

function asker({ manifold, function: name }: Origin, subject: CheckedSubject): Space['ask'] {
  const remember = remembering(subject, manifold, name);
  return <Method extends MethodName>(method: Method, arrays: Arrays<Method>) =>
    remember(method + keyOf(...Object.values<Numbers>(arrays)), () => {
      const plain = Object.entries<Numbers>(arrays).map(([name, array]) => [name, [...array]]);
      const about = ['value', 'functionGradient', 'functionHessian'].includes(method)
        ? { function: name }
        : { manifold };
      return subject[method]({ ...about, ...Object.fromEntries(plain) } as never) as Promise<Answers[Method]>;
    });
}

function knownSpace(spec: ManifoldSpec, start: Numbers): Omit<Space, 'subject' | 'ask' | 'tolerance'> {
  const geometry = new Geometry(spec);
  const frames: Record<string, Frame> = {};
  const frameAt = (x: Numbers): Frame => (frames[keyOf(x)] ??= new Frame(geometry, x));
  return {
    // A manifold that states a reach has an edge at that distance.
    reach: geometry.reach(start) / (geometry.factors.some(({ facts }) => facts.reach) ? 2 : 1),
    quotient: geometry.factors.some(({ facts }) => facts.isSubspace),
    inner: async (x, u, v) => dot(frameAt(x).coordinates(u), frameAt(x).coordinates(v)),
    project: async (x, a) => frameAt(x).tangentPart(a),
    retract: async (x, v) => followGeodesic(geometry, x, v)[0],
  };
}

export function spaceOf(origin: Origin, subject: CheckedSubject, context: Context, accuracy: Accuracy): Space {
  const { manifold } = origin;
  const ask = asker(origin, subject);
  const shared = { subject, ask, tolerance: toleranceFor(accuracy, origin.start.length) };
  if (manifold.kind !== 'own') {
    const known = { ...shared, ...knownSpace(manifold, origin.start) };
    // A function's manifold need not be one that the subject implements.
    return origin.function === undefined ? { ...known, retract: (x, v) => ask('retract', { x, v }) } : known;
  }
  const declared = context.ownManifolds.find(({ name }) => name === manifold.name);
  if (!declared) throw new NothingToJudge('the subject does not declare this manifold');
  let retracts = true;
  return {
    ...shared,
    reach: declared.reach ?? 1,
    quotient: declared.quotient ?? false,
    inner: (x, u, v) => ask('inner', { x, u, v }),
    project: (x, a) => ask('project', { x, a }),
    async retract(x, v) {
      const z = retracts ? await optional(ask('retract', { x, v })) : undefined;
      retracts = z !== undefined;
      return z ?? (await optional(ask('exp', { x, v }))) ?? ask('retract', { x, v });
    },
  };
}
