// Faults that any manifold can have, each with the laws that it breaks. A failure of any other law is a false alarm.
import type { Subject } from '../../../properties/subject/subject.ts';
import { addScaled, norm, scale, subtract, type Numbers } from '../../../src/linalg/vector.ts';

/** The operations of a correct subject that is run in this process. */
type Operations = {
  [Method in Exclude<keyof Subject, 'describe' | 'close' | 'logTail'>]-?: (
    ...params: Parameters<Required<Subject>[Method]>
  ) => Awaited<ReturnType<Required<Subject>[Method]>> extends number ? number : number[];
};

export interface OwnFault {
  readonly name: string;
  /** The first must fail, and the rest may. */
  readonly breaks: readonly string[];
  change(correct: Operations): Partial<Subject>;
}

const times = (factor: number, a: Numbers): number[] => [...scale(factor, a)];
const fault = (name: string, breaks: string[], change: OwnFault['change']): OwnFault => ({ name, breaks, change });
const geometry = (name: string, breaks: string[], change: OwnFault['change']): OwnFault =>
  fault(
    name,
    breaks.map((law) => `geometry/${law}`),
    change,
  );

export const OWN_FAULTS: readonly OwnFault[] = [
  geometry('dimension one too many', ['dimension'], (s) => ({ dimension: (p) => s.dimension(p) + 1 })),
  geometry('projection 0.1% short', ['projection'], (s) => ({ project: (p) => times(0.999, s.project(p)) })),
  geometry('metric not bilinear', ['metric'], (s) => ({ inner: (p) => s.inner(p) * (1 + 1e-3 * norm(p.u)) })),
  geometry('metric negated', ['metric'], (s) => ({ inner: (p) => -s.inner(p) })),
  geometry('retraction 0.1% too fast', ['retraction-first-order'], (s) => ({
    retract: (p) => s.retract({ ...p, v: times(1.001, p.v) }),
  })),
  geometry('retraction ignores steps below 1e-5', ['retraction-short-steps'], (s) => ({
    retract: (p) => (norm(p.v) < 1e-5 ? p.x : s.retract(p)),
  })),
  geometry('gradient 0.01% too long', ['gradient'], (s) => ({ gradient: (p) => times(1.0001, s.gradient(p)) })),
  geometry('gradient is the projection', ['gradient'], (s) => ({ gradient: (p) => s.project({ ...p, a: p.egrad }) })),
  geometry('Hessian 0.1% too large', ['hessian'], (s) => ({ hessian: (p) => times(1.001, s.hessian(p)) })),
  geometry('Hessian with 99% of its connection', ['hessian'], (s) => ({
    hessian: (p) => s.hessian({ ...p, egrad: times(0.99, p.egrad) }),
  })),
  geometry('exp speeds up by 0.1%', ['exp'], (s) => ({
    exp: (p) => s.exp({ ...p, v: times(1 + 1e-3 * s.inner({ ...p, u: p.v }), p.v) }),
  })),
  geometry('log is the projected chord', ['log'], (s) => ({
    log: (p) => s.project({ ...p, a: [...subtract(p.z, p.x)] }),
  })),
  geometry('distance 1e-5 too long', ['distance'], (s) => ({ distance: (p) => 1.00001 * s.distance(p) })),
  geometry('transport by projection', ['transport'], (s) => ({
    transport: (p) => s.project({ ...p, x: [...s.exp(p)], a: p.w }),
  })),
  geometry('inverse retraction 0.01% short', ['inverse-retraction'], (s) => ({
    inverseRetract: (p) => times(0.9999, s.inverseRetract(p)),
  })),
  geometry('vector transport grows with w', ['vector-transport'], (s) => ({
    vectorTransport: (p) => times(1 + 1e-2 * norm(p.v) * norm(p.w), s.vectorTransport(p)),
  })),
  fault('function: gradient 0.01% too long', ['derivative/gradient'], (s) => ({
    functionGradient: (p) => times(1.0001, s.functionGradient(p)),
  })),
  fault('function: Hessian shifted by 0.001', ['derivative/hessian'], (s) => ({
    functionHessian: (p) => addScaled(s.functionHessian(p), 1e-3, p.v),
  })),
  fault(
    'function: Hessian of the unit vector',
    ['derivative/hessian-linear', 'derivative/hessian-symmetric', 'derivative/hessian'],
    (s) => ({
      functionHessian: (p) => s.functionHessian({ ...p, v: times(1 / (norm(p.v) || 1), p.v) }),
    }),
  ),
];

/** The subject with a fault, or undefined if it lacks the operation. */
export function withFault(subject: Subject, { change }: OwnFault): Subject | undefined {
  const changed = change(subject as unknown as Operations);
  return Object.keys(changed).every((method) => method in subject) ? { ...subject, ...changed } : undefined;
}
