// Judges against stored answers. The fixtures are of moderate size, so their scales need little care.
import type { StepName } from '../src/formats/options.ts';
import { norm, sum, type Numbers } from '../src/linalg/vector.ts';
import type { ManifoldSpec } from '../src/manifolds/spec.ts';
import { Geometry } from './geometry/geometry.ts';
import { judgeSamePoint, pointScale } from './points.ts';
import { judgeDecrease, judgeRadius } from './steps.ts';
import { Subproblem } from './subproblem.ts';
import { storedSolutionError, toleranceFor } from './tolerance.ts';
import { allOf, claim, equalNumbers, equalVectors, type Verdict } from './verdict.ts';

interface Labelled {
  readonly name: string;
  readonly catches: string;
}

/** The text, followed by the fixture's name and the fault that it is there to catch. */
export const inFixture = ({ name, catches }: Labelled, text: string): string =>
  `${text} (fixture ${name}, which catches ${catches})`;

const naming = (fixture: Labelled, verdict: Verdict): Verdict => ({
  ...verdict,
  what: inFixture(fixture, verdict.what),
});

export interface StoredSubproblem extends Labelled {
  readonly H: readonly Numbers[];
  readonly c: Numbers;
  readonly radius: number;
  readonly minimum: number;
  readonly cauchy: number;
  readonly leastEigenvalue: number;
}

/** The value of the model that a step must reach. Any step that reaches it is right, whatever its direction. */
function promisedValue(
  { minimum, cauchy, leastEigenvalue, radius }: StoredSubproblem,
  step: StepName,
): [string, number] {
  if (step === 'exact') return ['the global optimum', minimum];
  const eigenBound = (leastEigenvalue * radius ** 2) / 2;
  return step === 'eigen' && eigenBound < cauchy ? ['½Δ²|λmin|', eigenBound] : ["the Cauchy point's", cauchy];
}

export function judgeStoredStep(fixture: StoredSubproblem, step: StepName, d: Numbers, accuracy: number): Verdict {
  const problem = Subproblem.sent(fixture, accuracy);
  const [against, value] = promisedValue(fixture, step);
  const decrease = judgeDecrease(against, problem, d, { decrease: -value, length: fixture.radius });
  return naming(fixture, allOf([judgeRadius(problem, d), decrease]));
}

export interface StoredPoint extends Labelled {
  readonly manifold: ManifoldSpec;
  readonly x: Numbers;
}

export interface StoredCall {
  readonly method: string;
  readonly params: Readonly<Record<string, Numbers>>;
  readonly expected: number | Numbers;
}

const listed = (value: number | Numbers): Numbers => (typeof value === 'number' ? [value] : value);

function judgeCall({ manifold, x }: StoredPoint, call: StoredCall, actual: Numbers, accuracy: number): Verdict {
  const { method, params } = call;
  const expected = listed(call.expected);
  const geometry = new Geometry(manifold);
  const { relative } = toleranceFor(accuracy, x.length, geometry.conditioning(x) ** 2);
  const within = (scale: number) => ({ allowed: relative * scale, scale });
  // Between two points the scale is the manifold's own, however close they are.
  const inputs = 'z' in params ? Math.min(norm(x), geometry.reach(x)) : sum(Object.values(params).map(norm));
  const allowance = within(norm(expected) + inputs);

  if (method === 'dimension') return claim(method, actual[0] === expected[0], expected[0], actual[0]);
  if (typeof call.expected === 'number') return equalNumbers(method, expected[0], actual[0], allowance);
  if (method === 'exp' || method === 'retract') {
    return judgeSamePoint(method, geometry, expected, actual, within(pointScale(x, expected)));
  }
  // A vector W at a subspace turns with the basis that the subject ends in. Like a point, it is compared as WWᵀ.
  if (method === 'transport') return judgeSamePoint(method, geometry, expected, actual, allowance);
  return equalVectors(method, expected, actual, allowance);
}

export const judgeStoredValue = (
  fixture: StoredPoint,
  call: StoredCall,
  answer: number | Numbers,
  accuracy: number,
): Verdict => naming(fixture, judgeCall(fixture, call, listed(answer), accuracy));

interface Pair {
  readonly x: Numbers;
  readonly y: Numbers;
}

export interface StoredProblem extends Labelled {
  readonly problem: { readonly manifold: ManifoldSpec };
  readonly solutions: readonly (Pair & { readonly sensitivity: number })[];
}

/** The answer of a run to this tolerance is one of the local solutions, in any basis. Its status is not judged here. */
export function judgeStoredSolution(
  fixture: StoredProblem,
  answer: Pair,
  tolerance: number,
  accuracy: number,
): Verdict {
  const geometry = new Geometry(fixture.problem.manifold);
  const away = ({ x }: Pair): number => geometry.separation(x, answer.x);
  const { x, y, sensitivity } = fixture.solutions.reduce((best, known) => (away(known) < away(best) ? known : best));
  const scale = pointScale(x, x) + norm(y);
  const allowed = storedSolutionError(tolerance, sensitivity) + toleranceFor(accuracy, x.length).relative * scale;
  const which = fixture.solutions.length > 1 ? 'the nearest local solution' : 'the solution';
  return naming(
    fixture,
    allOf([
      judgeSamePoint(`x at ${which}`, geometry, x, answer.x, { allowed, scale }),
      ...(y.length > 0 ? [equalVectors(`y at ${which}`, y, answer.y, { allowed, scale })] : []),
    ]),
  );
}
