// Changes to a subject's answers, each of which would undo one kind of slip.
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { HINT } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { transpose } from '../../src/linalg/matrix.ts';
import { add, dot, norm, scale, subtract, toVector, zeros } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, shapeOf } from '../../src/registry/index.ts';
import { isOwn } from '../own/cases.ts';
import type { Ask } from '../runner/trial.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { numbersIn } from '../subject/looks-single.ts';
import type { MethodName, Params, Requests } from '../subject/subject.ts';
import type { Hint } from './hint.ts';
import type { Exchange, RecordedTrial } from './recording.ts';

export interface Repair extends Hint {
  answer(params: Params, ask: Ask): Promise<unknown>;
}

function times(factor: number, answer: unknown): unknown {
  if (typeof answer !== 'object' || answer === null) return answer && factor * (answer as number);
  const entries = Object.entries(answer).map(([name, value]) => [name, times(factor, value)]);
  return Array.isArray(answer) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

export const isFactor = (factor: number): boolean =>
  Number.isFinite(factor) && factor !== 0 && Math.abs(Math.abs(factor) - 1) > HINT.leastFactor;

/** Between rows first and columns first, in each matrix of a point or a vector. */
function reordered(manifold: unknown, value: unknown, to: 'rows' | 'columns'): unknown {
  if (!Array.isArray(value)) return value;
  return factorsOf(manifold as ManifoldSpec).flatMap(({ spec, offset, size }) => [
    ...transpose(toVector(value.slice(offset, offset + size)), shapeOf(spec)[to === 'rows' ? 1 : 0]),
  ]);
}

async function withCurvatureTerm(params: Params, ask: Ask): Promise<number[]> {
  const { manifold, x, egrad, v } = params as Requests['hessian'];
  const frame = new Frame(new Geometry(manifold), x);
  return [...add((await ask(params)) as number[], frame.expand(frame.hessianProduct(egrad, zeros(x.length), v)))];
}

const transposed = async (params: Params, ask: Ask) => reordered(params.manifold, await ask(params), 'rows');

function columnMajor(params: Params, ask: Ask): Promise<unknown> {
  const sent = Object.entries(params).map(([name, value]) => [name, reordered(params.manifold, value, 'columns')]);
  return transposed(Object.fromEntries(sent), ask);
}

/** How many times faster than v the curve t ↦ move(x, tv) sets off. */
async function speedOf(params: Params, ask: Ask): Promise<number> {
  const { x, v } = params as Requests['exp'];
  const short = scale((HINT.shortStep * (norm(x) || 1)) / norm(v), v);
  if (!(norm(short) > 0)) return NaN;
  const [ahead, behind] = [await ask({ ...params, v: [...short] }), await ask({ ...params, v: [...scale(-1, short)] })];
  return dot(subtract(ahead as number[], behind as number[]), short) / (2 * dot(short, short));
}

/** Any one case may be a poor measure of a factor. */
const median = (values: number[]): number => values.filter(Number.isFinite).sort((a, b) => a - b)[values.length >> 1];

/** The repairs of a method that its failing cases suggest. */
export async function* repairsOf(
  method: MethodName,
  failing: readonly (RecordedTrial & { verdict: Verdict })[],
  subject: CheckedSubject,
): AsyncGenerator<Repair> {
  if (method === 'retract' || method === 'exp') {
    const speeds = [];
    for (const { exchanges } of failing) {
      const { params } = exchanges.findLast((exchange) => exchange.method === method) as Exchange;
      speeds.push(await speedOf(params, subject[method] as Ask));
    }
    const factor = Number(median(speeds)?.toPrecision(10));
    if (isFactor(factor) || Math.abs(factor + 1) < HINT.leastFactor)
      yield {
        kind: 'step factor',
        factor,
        answer: (params, ask) => ask({ ...params, v: times(1 / factor, params.v) }),
      };
  } else {
    yield { kind: 'sign', answer: async (params, ask) => times(-1, await ask(params)) };
    const shown = failing.map(({ verdict }) => [verdict.expected, verdict.actual].map(numbersIn));
    const factor = median(shown.map(([expected, actual]) => dot(actual, expected) / dot(expected, expected)));
    if (isFactor(factor))
      yield { kind: 'factor', factor, answer: async (params, ask) => times(1 / factor, await ask(params)) };
  }
  if (!('manifold' in failing[0].exchanges[0].params) || isOwn(failing[0].testCase as object)) return;
  if (method === 'hessian') yield { kind: 'curvature term', answer: withCurvatureTerm };
  yield { kind: 'transposed', answer: transposed };
  yield { kind: 'column-major', answer: columnMajor };
}
