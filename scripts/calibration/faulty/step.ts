import { assembleSubject } from '../../../properties/subject/built-in.ts';
import {
  accumulate,
  addScaled,
  dot,
  maxAbs,
  norm,
  scale,
  toVector,
  unitVector,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import type { StepName } from '../../../src/riptrm/options.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { predictedReduction, type Model, type Step } from '../../../src/riptrm/steps/model.ts';
import { faultsOf, inSinglePrecision, needing, type Fault } from './fault.ts';

const replacing = (name: StepName) => (step: Step) => assembleSubject({ steps: { ...STEPS, [name]: step } });
const { cauchy, eigen, tcg, exact } = STEPS;

const size = ({ inner }: Model, v: Vector): number => Math.sqrt(inner(v, v));
const eigenvalues = (model: Model): Vector => model.spectrum().values;
const lowest = (model: Model): Vector => model.spectrum().expand(unitVector(model.dimension, 0));
const isHard = (model: Model, leak = 1e-13): boolean =>
  eigenvalues(model)[0] < 0 && Math.abs(model.inner(model.c, lowest(model))) <= leak * size(model, model.c);
const notANumber = ({ c }: Model): Vector => scale(NaN, c);

/** The model with other eigenvalues in its spectrum. */
const withEigenvalues = (model: Model, change: (value: number) => number): Model => ({
  ...model,
  spectrum: () => ({ ...model.spectrum(), values: eigenvalues(model).map(change) }),
});

const CG = {
  beta: (square: number, previous: number): number => square / previous,
  alpha: (square: number, curvature: number): number => square / curvature,
  target: (slope: number): number => slope * Math.min(slope, 0.1),
  iterations: (dimension: number): number => dimension,
  leaves: (curvature: number): boolean => curvature <= 0,
  updatesResidual: true,
  toBoundary: (d: Vector, t: number, p: Vector, _negativeCurvature: boolean): Vector => addScaled(d, t, p),
};

/** Textbook truncated CG, with any one of its formulas changed. */
const conjugateGradients =
  (changed: Partial<typeof CG>): Step =>
  ({ c, inner, apply, dimension }, radius) => {
    const rules = { ...CG, ...changed };
    let [d, p] = [zeros(c.length), scale(-1, c)];
    const residual = toVector(c);
    const target = rules.target(Math.sqrt(inner(c, c)));
    for (
      let k = 0;
      k < rules.iterations(dimension) && Math.sqrt(inner(residual, residual)) > (k === 0 ? 0 : target);
      k++
    ) {
      const [square, image] = [inner(residual, residual), apply(p)];
      const curvature = inner(p, image);
      const next = addScaled(d, rules.alpha(square, curvature), p);
      if (rules.leaves(curvature) || Math.sqrt(inner(next, next)) >= radius) {
        const [dp, pp] = [inner(d, p), inner(p, p)];
        return rules.toBoundary(
          d,
          (Math.sqrt(dp * dp + pp * (radius ** 2 - inner(d, d))) - dp) / pp,
          p,
          curvature <= 0,
        );
      }
      if (rules.updatesResidual || k === 0) accumulate(residual, rules.alpha(square, curvature), image);
      [d, p] = [next, addScaled(scale(-1, residual), rules.beta(inner(residual, residual), square), p)];
    }
    return d;
  };

/** The faults that any step can have. */
const common = (name: StepName): Fault[] =>
  faultsOf('step', replacing(name), {
    [`${name}: radius 1% too long`]: (model, radius) => STEPS[name](model, 1.01 * radius),
    [`${name}: radius 1% too short`]: (model, radius) => STEPS[name](model, 0.99 * radius),
    [`${name}: uphill`]: (model, radius) => scale(-1, STEPS[name](model, radius)),
    [`${name}: single precision`]: (model, radius) => inSinglePrecision(STEPS[name](model, radius)),
    [`${name}: NaN when c = 0`]: (model, radius) =>
      norm(model.c) === 0 ? notANumber(model) : STEPS[name](model, radius),
    [`${name}: NaN when H = 0`]: (model, radius) =>
      maxAbs(eigenvalues(model)) === 0 ? notANumber(model) : STEPS[name](model, radius),
    [`${name}: treats ‖c‖ < 1e-8 as zero`]: (model, radius) =>
      STEPS[name](norm(model.c) < 1e-8 ? { ...model, c: scale(0, model.c) } : model, radius),
    [`${name}: radius floored at 1e-8`]: (model, radius) => STEPS[name](model, Math.max(radius, 1e-8)),
  });

export const STEP_FAULTS: Fault[] = [
  ...needing(
    32,
    faultsOf('step', replacing('exact'), {
      'exact: truncated CG above thirty dimensions': (model, radius) =>
        (model.dimension > 30 ? tcg : exact)(model, radius),
    }),
  ),
  ...(['cauchy', 'eigen', 'tcg', 'exact'] as const).flatMap(common),
  ...faultsOf('step', replacing('cauchy'), {
    'cauchy: always to the boundary': (model, radius) => cauchy({ ...model, apply: (v) => scale(0, v) }, radius),
    'cauchy: curvature off by 1%': (model, radius) =>
      cauchy({ ...model, apply: (v) => scale(1.01, model.apply(v)) }, radius),
    'cauchy: absolute value of the curvature': (model, radius) =>
      cauchy({ ...model, apply: (v) => scale(Math.sign(model.inner(model.apply(v), v)), model.apply(v)) }, radius),
    'cauchy: largest eigenvalue for the curvature': (model, radius) =>
      cauchy({ ...model, apply: (v) => scale(Math.max(...eigenvalues(model)), v) }, radius),
  }),
  ...faultsOf('step', replacing('eigen'), {
    'eigen: only the Cauchy point': cauchy,
    'eigen: never the Cauchy point when H is indefinite': (model, radius) =>
      eigenvalues(model)[0] < 0
        ? scale(model.inner(model.c, lowest(model)) > 0 ? -radius : radius, lowest(model))
        : cauchy(model, radius),
    'eigen: sign of the eigenvector not chosen': (model, radius) =>
      [cauchy(model, radius), scale(radius, lowest(model))].reduce((a, b) =>
        predictedReduction(model, b) > predictedReduction(model, a) ? b : a,
      ),
    'eigen: curvature above −1e-8 ignored': (model, radius) =>
      (eigenvalues(model)[0] > -1e-8 ? cauchy : eigen)(model, radius),
  }),
  ...faultsOf('step', (changed: Partial<typeof CG>) => replacing('tcg')(conjugateGradients(changed)), {
    'tcg: β inverted (Manopt.jl #71)': { beta: (square, previous) => previous / square },
    'tcg: stale residual (Manopt.jl #71)': { updatesResidual: false },
    'tcg: β off by 1%': { beta: (square, previous) => (1.01 * square) / previous },
    'tcg: β is zero': { beta: () => 0 },
    'tcg: α off by 1%': { alpha: (square, curvature) => (0.99 * square) / curvature },
    'tcg: one iteration': { iterations: () => 1 },
    'tcg: one iteration too few': { iterations: (dimension) => Math.max(1, dimension - 1) },
    'tcg: max for min in its stopping rule': { target: (slope) => slope * Math.max(slope, 0.1) },
    'tcg: absolute stopping rule': { target: () => 1e-6 },
    'tcg: no test for negative curvature': { leaves: () => false },
    'tcg: divides by zero curvature (Pymanopt 357aea7)': {
      leaves: (curvature) => curvature < 0,
      alpha: (square, curvature) => (square * curvature) / curvature ** 2,
    },
    'tcg: curvature below 1e-12 counts as negative': { leaves: (curvature) => curvature <= 1e-12 },
    'tcg: stays put at negative curvature': {
      toBoundary: (d, t, p, negative) => addScaled(d, negative && norm(d) > 0 ? 0 : t, p),
    },
    'tcg: stops short of the boundary after one iteration': {
      toBoundary: (d, t, p) => addScaled(d, norm(d) > 0 ? 0.9 * t : t, p),
    },
  }),
  ...faultsOf('step', replacing('exact'), {
    'exact: only truncated CG': tcg,
    'exact: stays in the Krylov space (SciPy trust-krylov)': (model, radius) => {
      const d = exact(model, radius);
      return isHard(model) ? addScaled(d, -model.inner(d, lowest(model)), lowest(model)) : d;
    },
    "exact: wrong sign on the hard case's regular part (Optim.jl #1270)": (model, radius) =>
      scale(isHard(model) ? -1 : 1, exact(model, radius)),
    'exact: wrong sign when nearly hard': (model, radius) => {
      const d = exact(model, radius);
      return isHard(model, 1e-3) ? addScaled(d, -2 * model.inner(d, lowest(model)), lowest(model)) : d;
    },
    "exact: throws on a repeated least eigenvalue (the paper's code)": (model, radius) => {
      const [first, second] = eigenvalues(model);
      if (isHard(model) && second - first < -1e-12 * first) throw new Error('singular matrix');
      return exact(model, radius);
    },
    "exact: absolute thresholds (the paper's code, Optim.jl #1280)": (model, radius) =>
      exact(
        withEigenvalues(model, (value) => (Math.abs(value) < 1e-8 ? 0 : value)),
        radius,
      ),
    "exact: interior steps good to 1e-5 (the paper's code)": (model, radius) => {
      const d = exact(model, radius);
      return scale(size(model, d) < 0.999 * radius ? 1 - 1e-5 : 1, d);
    },
    'exact: interior step for an indefinite H (Optim.jl #284)': (model, radius) => {
      const { values, coordinates, expand } = model.spectrum();
      const newton = coordinates(model.c).map((slope, k) => -slope / values[k]);
      return norm(newton) <= radius ? expand(newton) : exact(model, radius);
    },
    'exact: NaN for a singular H ⪰ 0 (Optim.jl #1266)': (model, radius) =>
      eigenvalues(model)[0] === 0 ? notANumber(model) : exact(model, radius),
    'exact: up to 10% outside the radius (SciPy trust-exact)': (model, radius) => {
      const loose = exact(model, 1.1 * radius);
      return size(model, loose) < 1.09 * radius ? loose : exact(model, radius);
    },
    'exact: Newton step scaled back to the radius': (model, radius) => {
      const newton = exact(model, 1e6 * radius);
      return eigenvalues(model)[0] > 0
        ? scale(Math.min(1, radius / size(model, newton)) || 0, newton)
        : exact(model, radius);
    },
    'exact: always on the boundary': (model, radius) => {
      const d = exact(model, radius);
      return dot(d, d) > 0 ? scale(radius / size(model, d), d) : d;
    },
    'exact: multiplier 1% too large': (model, radius) => {
      const d = exact(model, radius);
      return scale(size(model, d) > 0.999 * radius ? 0.99 : 1, d);
    },
    'exact: zero step at a saddle': (model, radius) => (norm(model.c) === 0 ? model.c : exact(model, radius)),
  }),
  ...needing(
    7,
    faultsOf('step', replacing('exact'), {
      'exact: truncated CG above six dimensions': (model, radius) => (model.dimension > 6 ? tcg : exact)(model, radius),
    }),
  ),
];
