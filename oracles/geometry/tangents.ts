// Judges of the linear operations at one point.
import { dot, norm, type Numbers } from '../../src/linalg/vector.ts';
import { toleranceFor, type Accuracy, type Tolerance } from '../measure/tolerance.ts';
import { claim, equalNumbers, equalVectors, type Allowance, type Verdict } from '../measure/verdict.ts';
import type { Frame } from './frame.ts';

/** The metric, and so its conditioning, enters a result twice. */
export const toleranceAt = ({ x, conditioning }: Frame, accuracy: Accuracy): Tolerance =>
  toleranceFor(accuracy, x.length, conditioning ** 2);

/** What is allowed in a result of this scale. */
export const allowanceAt = (frame: Frame, accuracy: Accuracy, scale: number): Allowance => ({
  allowed: toleranceAt(frame, accuracy).relative * scale,
  scale,
});

export const judgeDimension = ({ dimension }: Frame, answer: number): Verdict =>
  claim('the number of independent tangent directions', answer === dimension, dimension, answer);

export function judgeInner(frame: Frame, u: Numbers, v: Numbers, answer: number, accuracy: Accuracy): Verdict {
  const [a, b] = [frame.coordinates(u), frame.coordinates(v)];
  return equalNumbers('⟨u,v⟩', dot(a, b), answer, allowanceAt(frame, accuracy, norm(a) * norm(b)));
}

/** On every manifold here, the nearest tangent vector is also the orthogonal projection in the metric. */
export function judgeProjection(frame: Frame, a: Numbers, answer: Numbers, accuracy: Accuracy): Verdict {
  const expected = frame.tangentPart(a);
  const allowance = allowanceAt(frame, accuracy, Math.max(norm(a), norm(expected)));
  return equalVectors('the tangent vector nearest to a', expected, answer, allowance);
}

export function judgeGradient(frame: Frame, egrad: Numbers, answer: Numbers, accuracy: Accuracy): Verdict {
  const allowance = allowanceAt(frame, accuracy, frame.stretch ** 2 * norm(egrad));
  return equalVectors('grad f', frame.expand(frame.gradient(egrad)), answer, allowance);
}

type HessianInput = Readonly<Record<'egrad' | 'ehess' | 'v', Numbers>>;

export function judgeHessian(frame: Frame, input: HessianInput, answer: Numbers, accuracy: Accuracy): Verdict {
  const { egrad, ehess, v } = input;
  const expected = frame.expand(frame.hessianProduct(egrad, ehess, v));
  const terms = frame.stretch ** 2 * (norm(ehess) + norm(egrad) * frame.length(v) * frame.bend);
  return equalVectors('Hess f[v]', expected, answer, allowanceAt(frame, accuracy, terms));
}
