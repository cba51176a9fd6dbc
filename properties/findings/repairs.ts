// Changes to a subject's answers or declarations, each of which would undo one kind of slip.
import { HINT } from '../../oracles/measure/tolerance.ts';
import { transpose } from '../../src/linalg/matrix.ts';
import { add, dot, toVector, zeros } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, shapeOf } from '../../src/registry/index.ts';
import { frameAt } from '../geometry/point-law.ts';
import type { Counterexample } from '../runner/counterexample.ts';
import { intercepted, manifoldOf, type Ask, type SubjectUnderTest } from '../runner/trial.ts';
import type { MethodName, Params, Requests } from '../subject/subject.ts';
import type { Hint } from './hint.ts';
import { numbersIn } from './looks-single.ts';

const times = (factor: number, answer: unknown): unknown =>
  JSON.parse(JSON.stringify(answer), (_, value) => (typeof value === 'number' ? factor * value : value));

/** Between rows first and columns first, in each matrix of a point or a vector. */
function reordered({ manifold }: Params, value: unknown, to: 'rows' | 'columns'): unknown {
  if (!Array.isArray(value)) return value;
  return factorsOf(manifold as ManifoldSpec).flatMap(({ spec, offset, size }) => [
    ...transpose(toVector(value.slice(offset, offset + size)), shapeOf(spec)[to === 'rows' ? 1 : 0]),
  ]);
}

const transposed = async (params: Params, ask: Ask) => reordered(params, await ask(params), 'rows');

function columnMajor(params: Params, ask: Ask): Promise<unknown> {
  const sent = Object.entries(params).map(([name, value]) => [name, reordered(params, value, 'columns')]);
  return transposed(Object.fromEntries(sent), ask);
}

async function withCurvatureTerm(params: Params, ask: Ask): Promise<number[]> {
  const [{ x, egrad, v }, frame] = [params as Requests['hessian'], frameAt(params as Requests['hessian'], true)];
  return [...add((await ask(params)) as number[], frame.expand(frame.hessianProduct(egrad, zeros(x.length), v)))];
}

/** The repairs that might mend a failure of this method: each as its hint, with the subject as it would then be. */
export function* repairsOf(method: MethodName, shown: Counterexample, underTest: SubjectUnderTest) {
  const { context } = underTest;
  const answering = (kind: Hint['kind'], answer: typeof transposed, factor?: number): [Hint, SubjectUnderTest] => [
    { kind, method, factor },
    // What is known of a subject is kept by its context, and this is another subject.
    intercepted({ ...underTest, context: { ...context } }, (asked, params, ask) =>
      asked === method ? answer(params, ask) : ask(params),
    ),
  ];
  const declared = { ...underTest, context: { ...context, ownRules: [...context.ownRules, 'eigen' as const] } };
  if (shown.variant === 'eigen') yield [{ kind: 'own eigenstep' }, declared] as const;
  yield answering('sign', async (params, ask) => times(-1, await ask(params)));
  const [expected, actual] = [shown.expected, shown.actual].map(numbersIn);
  const factor = dot(actual, expected) / dot(expected, expected);
  if (Number.isFinite(factor + 1 / factor) && Math.abs(Math.abs(factor) - 1) > HINT.leastFactor)
    yield answering('factor', async (params, ask) => times(1 / factor, await ask(params)), factor);
  if (method === 'barrier' || !manifoldOf(shown.case)) return;
  if (method === 'hessian') yield answering('curvature term', withCurvatureTerm);
  yield answering('transposed', transposed);
  yield answering('column-major', columnMajor);
}
