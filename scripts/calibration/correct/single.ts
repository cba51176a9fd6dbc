import { builtIn } from '../../../properties/subject/built-in.ts';
import { METHOD_NAMES, type Subject } from '../../../properties/subject/subject.ts';
import { merit } from '../../../src/riptrm/barrier.ts';
import { iterateAt } from '../../../src/riptrm/iterate.ts';
import { RULES, withRules } from '../rules.ts';
import { noise } from './noise.ts';

const EPSILON = 2 ** -23;

/** Every number in float32, and off by up to `ulps` more. A number that does not fit is an error. */
function rounded<Value>(value: Value, ulps = 0): Value {
  if (typeof value === 'number') {
    const single = Math.fround(value * (1 + ulps * EPSILON * noise([value], 1)[0]));
    if (!Number.isFinite(single) && Number.isFinite(value))
      throw new RangeError(`${value} does not fit single precision`);
    return single as Value;
  }
  if (typeof value !== 'object' || value === null) return value;
  if ('length' in value) return (value as unknown as unknown[]).map((entry) => rounded(entry, ulps)) as Value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, rounded(entry, ulps)])) as Value;
}

/** The loop with its state in float32, and its guards against rounding set for that. */
export const singleLoop = withRules({
  step: (state, model) => rounded(RULES.step(state, model)),
  trial: (state, d) => rounded(RULES.trial(state, d)),
  ared: (pass) =>
    Math.fround(merit(pass.current, pass.mu)) - Math.fround(merit(pass.z, pass.mu)) || Math.min(0, RULES.ared(pass)),
  accepted: (pass) => iterateAt(pass.z, rounded(RULES.accepted(pass).y)),
  regularisation: ({ current, mu }) => 100 * EPSILON * Math.max(1, Math.abs(merit(current, mu))),
  floor: (size) => 100 * EPSILON * size,
  onBoundary: ({ radius }, length) => length >= radius * (1 - 1e-5),
});

/** A subject that reads its requests into float32, and whose answers have a few roundings of that size. */
export function inSingle(subject: Subject = builtIn, ulps = 0): Subject {
  const methods = METHOD_NAMES.flatMap((method) => {
    const answer = subject[method];
    return answer
      ? [[method, async (params: never) => rounded(await answer(rounded(params)), method === 'dimension' ? 0 : ulps)]]
      : [];
  });
  return {
    ...Object.fromEntries(methods),
    describe: async () => ({ ...(await subject.describe()), precision: 'single' }),
  };
}
