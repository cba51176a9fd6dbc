// A function's gradient is held to its values, and its Hessian to the covariant derivative of that gradient.
import { halvings } from '../../oracles/measure/rate.ts';
import { sizeOr, undecided } from '../../oracles/measure/verdict.ts';
import { compare, summed, type Check } from '../../oracles/own/differences.ts';
import { addScaled, norm, scale, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { irregular } from '../own/cases.ts';
import { DEFINING } from '../own/defining.ts';
import { breaks } from '../own/foundations.ts';
import type { Measurement, Visit } from '../own/probe.ts';
import { inTurn, type BasePoint } from '../own/base-point.ts';

const PLOTTED_STEPS = 24;

const valueAt = ({ space }: BasePoint, x: Numbers): Promise<number> => space.ask('value', { x });
const gradientAt = ({ space }: BasePoint, x: Numbers): Promise<Numbers> => space.ask('functionGradient', { x });
const hessianAt = ({ space, x }: BasePoint, v: Numbers): Promise<Numbers> => space.ask('functionHessian', { x, v });

/** Two tangent vectors, and the sizes to which the errors of a function's derivatives are relative. */
async function surroundings({ base, a, b, show }: Pick<Visit, 'base' | 'a' | 'b' | 'show'>) {
  const { reach, tolerance } = base.space;
  const [v, w] = [await base.tangent(a), await base.tangent(b)];
  const generic = await base.tangent(irregular(a.length, 2));
  const value = await valueAt(base, base.x);
  const t = base.step / reach;
  const changes = await inTurn([v, generic], async (u) => {
    const [back, forth] = await inTurn([-t, t], async (s) => valueAt(base, await base.retract(scale(s, u))));
    return Math.abs(forth - back) / (2 * t) + Math.abs(forth - 2 * value + back) / t ** 2;
  });
  show({ 'f(x)': value });
  /** What f changes by over the reach, by its slope and its curvature. */
  const change = Math.max(...changes);
  // A large constant in f may come from terms that cancel in its derivatives.
  const terms = base.conditioning * (change + (Math.abs(value) * tolerance.rounding) / tolerance.relative);
  return { v, w, generic, value, change, terms };
}

type Surroundings = Awaited<ReturnType<typeof surroundings>>;

/** The check with its slope plot, if it fails: the remainder of a Taylor polynomial, which should fall at `order`. */
async function plotted(
  base: BasePoint,
  check: Check,
  v: Numbers,
  around: Surroundings,
  ...coefficients: number[]
): Promise<Check> {
  if (!breaks(base, [check])) return check;
  const noise = base.space.tolerance.rounding * (Math.abs(around.value) + around.terms);
  const samples = await inTurn(halvings((3 * base.step) / (await base.length(v)), PLOTTED_STEPS), async (t) => {
    const taylor = coefficients.reduce((total, coefficient, k) => total + coefficient * t ** (k + 1), around.value);
    return { t, size: Math.abs((await valueAt(base, await base.retract(scale(t, v)))) - taylor), noise };
  });
  return (tolerance) => ({ ...check(tolerance), rate: { order: coefficients.length + 1, samples } });
}

async function isSlope(base: BasePoint, v: Numbers, name: string, around: Surroundings): Promise<Check> {
  const gradient = await base.project(await gradientAt(base, base.x));
  const { first } = await base.along(v, async (y) => [await valueAt(base, y)], around.change);
  const [slope, actual] = [first.value[0], await base.inner(gradient, v)];
  const steepest = (await base.length(gradient)) * (await base.length(v));
  const uncertain = summed(
    [1, first],
    [base.conditioning, { noise: (await base.bulk(gradient)) * (await base.bulk(v)) }],
  );
  const gross = sizeOr(Math.max(Math.abs(slope), steepest), around.change);
  const check = compare(`⟨grad f, ${name}⟩, which is the slope of f(R_x(t${name}))`, slope, actual, uncertain, gross);
  return plotted(base, check, v, around, actual);
}

async function slopes(visit: Pick<Visit, 'base' | 'a' | 'b' | 'show'>): Promise<Check[]> {
  const { base, show } = visit;
  const around = await surroundings(visit);
  const { v, generic: w } = around;
  show({ 'grad f': await gradientAt(base, base.x), v });
  const first = await isSlope(base, v, 'v', around);
  if (breaks(base, [first])) return [first];
  show({ w });
  return [first, await isSlope(base, w, 'w', around)];
}

const OF_GRADIENT = { needs: ['functionGradient', 'value'], after: DEFINING } as const;
const OF_HESSIAN = { needs: ['functionHessian', 'value'], after: DEFINING, cases: 12 } as const;

export const gradientTangency: Measurement = {
  ...OF_GRADIENT,
  id: 'derivative/gradient-tangent',
  cases: 16,
  async measure(visit) {
    const { base } = visit;
    const { terms, change } = await surroundings(visit);
    const [gradient, unit] = [await gradientAt(base, base.x), 1 / (base.space.reach * base.squeeze)];
    return [await base.tangency('grad f', gradient, { noise: terms * unit }, norm(gradient) + change * unit)];
  },
};

export const gradient: Measurement = {
  ...OF_GRADIENT,
  id: 'derivative/gradient',
  cases: 32,
  coversValue: true,
  measure: slopes,
};

export const hessianTangency: Measurement = {
  ...OF_HESSIAN,
  id: 'derivative/hessian-tangent',
  async measure(visit) {
    const { base, show } = visit;
    const { v, terms, change } = await surroundings(visit);
    const [image, unit] = [await hessianAt(base, v), 1 / (base.space.reach * base.squeeze)];
    show({ v });
    return [await base.tangency('Hess f[v]', image, { noise: terms * unit }, norm(image) + change * unit)];
  },
};

export const hessianLinearity: Measurement = {
  ...OF_HESSIAN,
  id: 'derivative/hessian-linear',
  async measure(visit) {
    const { base, factor, show } = visit;
    const { v, w, terms, change } = await surroundings(visit);
    const [first, second, unit] = [
      await hessianAt(base, v),
      await hessianAt(base, w),
      1 / (base.space.reach * base.squeeze),
    ];
    show({ v, w });
    const size = norm(first) + 2 * norm(second);
    return [
      compare(
        `Hess f[${factor === 1 ? 'v − 2w' : `${factor}(v − 2w)`}], by linearity`,
        scale(factor, addScaled(first, -2, second)),
        await hessianAt(base, tidy(scale(factor, addScaled(v, -2, w)))),
        { noise: factor * (base.conditioning * size + 3 * terms * unit) },
        factor * (size + change * unit),
      ),
    ];
  },
};

/** ⟨Hess f[v], w⟩, with its size and its noise. */
async function form(base: BasePoint, v: Numbers, w: Numbers, { terms, change }: Surroundings) {
  const image = await base.project(await hessianAt(base, v));
  const noise = terms + base.conditioning * (await base.bulk(image)) * (await base.bulk(w));
  return {
    value: await base.inner(image, w),
    noise,
    gross: change + (await base.length(image)) * (await base.length(w)),
  };
}

export const hessianSymmetry: Measurement = {
  ...OF_HESSIAN,
  id: 'derivative/hessian-symmetric',
  async measure(visit) {
    const { base, turns, show } = visit;
    const around = await surroundings(visit);
    const [v, w] = [around.v, turns ? around.generic : around.w];
    const [one, other] = [await form(base, v, w, around), await form(base, w, v, around)];
    show({ v, w });
    return [
      compare(
        '⟨Hess f[w], v⟩, which is ⟨Hess f[v], w⟩',
        one.value,
        other.value,
        summed([1, one], [1, other]),
        one.gross,
      ),
    ];
  },
};

export const hessian: Measurement = {
  id: 'derivative/hessian',
  needs: ['functionHessian', 'functionGradient', 'value'],
  cases: 20,
  after: [...DEFINING, gradient],
  async measure(visit) {
    const { base, show } = visit;
    const { space, x } = base;
    const around = await surroundings(visit);
    const { v, generic } = around;
    show({ v, 'Hess f[v]': await hessianAt(base, v) });
    const grad = await base.project(await gradientAt(base, x));
    const steepness = (await base.length(grad)) / space.reach;
    // At a critical point the connection drops out.
    const isCritical = steepness * space.reach ** 2 <= space.tolerance.rounding * around.change;
    const turn = async (w: Numbers) =>
      isCritical ? { value: 0, noise: 0 } : base.connection(v, w, await base.project(scale(1 / steepness, grad)));

    /** For W(y) = P_y w, ⟨Hess f[v], w⟩ = v⟨grad f, W⟩ − ⟨grad f, ∇_v W⟩, along any retraction. */
    async function along(w: Numbers, name: string): Promise<Check> {
      const slope = async (y: Numbers) => [
        await space.inner(y, await space.project(y, await gradientAt(base, y)), await space.project(y, w)),
      ];
      const { first } = await base.along(v, slope, around.change, around.terms);
      const [bent, given] = [await turn(w), await form(base, v, w, around)];
      const uncertain = summed([1, first], [steepness, bent], [1, given]);
      return compare(
        `⟨Hess f[v], ${name}⟩`,
        first.value[0] - steepness * bent.value,
        given.value,
        uncertain,
        given.gross,
      );
    }

    let checks = [await along(v, 'v')];
    if (breaks(base, checks)) {
      // A retraction of first order adds the slope along its own acceleration.
      const drift =
        (await base.inner(await base.project((await base.curve(v)).second.value), grad)) +
        steepness * (await turn(v)).value;
      const curvature = (await form(base, v, v, around)).value + drift;
      checks = [await plotted(base, checks[0], v, around, await base.inner(grad, v), curvature / 2)];
    } else {
      show({ w: generic });
      checks.push(await along(generic, 'w'));
    }
    if (!breaks(base, checks)) return checks;
    // A wrong gradient may be right at one point, such as a critical one.
    for (const at of [base, await base.walk(v, visit.room / 2)])
      if (breaks(at, await slopes({ ...visit, base: at, show: () => {} })))
        return [() => undecided('the gradient is at fault')];
    return checks;
  },
};
