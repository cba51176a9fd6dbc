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
import { inTurn, type Site } from '../own/site.ts';

const PLOTTED_STEPS = 24;

const valueAt = ({ space }: Site, x: Numbers): Promise<number> => space.ask('value', { x });
const gradientAt = ({ space }: Site, x: Numbers): Promise<Numbers> => space.ask('functionGradient', { x });
const hessianAt = ({ space, x }: Site, v: Numbers): Promise<Numbers> => space.ask('functionHessian', { x, v });

/** Two tangent vectors, and the sizes to which the errors of a function's derivatives are relative. */
async function surroundings({ site, a, b, show }: Pick<Visit, 'site' | 'a' | 'b' | 'show'>) {
  const { reach, tolerance } = site.space;
  const [v, w] = [await site.tangent(a), await site.tangent(b)];
  const generic = await site.tangent(irregular(a.length, 2));
  const value = await valueAt(site, site.x);
  const t = site.step / reach;
  const changes = await inTurn([v, generic], async (u) => {
    const [back, forth] = await inTurn([-t, t], async (s) => valueAt(site, await site.retract(scale(s, u))));
    return Math.abs(forth - back) / (2 * t) + Math.abs(forth - 2 * value + back) / t ** 2;
  });
  show({ 'f(x)': value });
  /** What f changes by over the reach, by its slope and its curvature. */
  const change = Math.max(...changes);
  // A large constant in f may come from terms that cancel in its derivatives.
  const terms = site.conditioning * (change + (Math.abs(value) * tolerance.rounding) / tolerance.relative);
  return { v, w, generic, value, change, terms };
}

type Surroundings = Awaited<ReturnType<typeof surroundings>>;

/** The check with its slope plot, if it fails: the remainder of a Taylor polynomial, which should fall at `order`. */
async function plotted(
  site: Site,
  check: Check,
  v: Numbers,
  around: Surroundings,
  ...coefficients: number[]
): Promise<Check> {
  if (!breaks(site, [check])) return check;
  const noise = site.space.tolerance.rounding * (Math.abs(around.value) + around.terms);
  const samples = await inTurn(halvings((3 * site.step) / (await site.length(v)), PLOTTED_STEPS), async (t) => {
    const taylor = coefficients.reduce((total, coefficient, k) => total + coefficient * t ** (k + 1), around.value);
    return { t, size: Math.abs((await valueAt(site, await site.retract(scale(t, v)))) - taylor), noise };
  });
  return (tolerance) => ({ ...check(tolerance), rate: { order: coefficients.length + 1, samples } });
}

async function isSlope(site: Site, v: Numbers, name: string, around: Surroundings): Promise<Check> {
  const gradient = await site.project(await gradientAt(site, site.x));
  const { first } = await site.along(v, async (y) => [await valueAt(site, y)], around.change);
  const [slope, actual] = [first.value[0], await site.inner(gradient, v)];
  const steepest = (await site.length(gradient)) * (await site.length(v));
  const uncertain = summed(
    [1, first],
    [site.conditioning, { noise: (await site.bulk(gradient)) * (await site.bulk(v)) }],
  );
  const gross = sizeOr(Math.max(Math.abs(slope), steepest), around.change);
  const check = compare(`⟨grad f, ${name}⟩, which is the slope of f(R_x(t${name}))`, slope, actual, uncertain, gross);
  return plotted(site, check, v, around, actual);
}

async function slopes(visit: Pick<Visit, 'site' | 'a' | 'b' | 'show'>): Promise<Check[]> {
  const { site, show } = visit;
  const around = await surroundings(visit);
  const { v, generic: w } = around;
  show({ 'grad f': await gradientAt(site, site.x), v });
  const first = await isSlope(site, v, 'v', around);
  if (breaks(site, [first])) return [first];
  show({ w });
  return [first, await isSlope(site, w, 'w', around)];
}

const OF_GRADIENT = { needs: ['functionGradient', 'value'], after: DEFINING } as const;
const OF_HESSIAN = { needs: ['functionHessian', 'value'], after: DEFINING, cases: 12 } as const;

export const gradientTangency: Measurement = {
  ...OF_GRADIENT,
  id: 'derivative/gradient-tangent',
  cases: 16,
  async measure(visit) {
    const { site } = visit;
    const { terms, change } = await surroundings(visit);
    const [gradient, unit] = [await gradientAt(site, site.x), 1 / (site.space.reach * site.squeeze)];
    return [await site.tangency('grad f', gradient, { noise: terms * unit }, norm(gradient) + change * unit)];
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
    const { site, show } = visit;
    const { v, terms, change } = await surroundings(visit);
    const [image, unit] = [await hessianAt(site, v), 1 / (site.space.reach * site.squeeze)];
    show({ v });
    return [await site.tangency('Hess f[v]', image, { noise: terms * unit }, norm(image) + change * unit)];
  },
};

export const hessianLinearity: Measurement = {
  ...OF_HESSIAN,
  id: 'derivative/hessian-linear',
  async measure(visit) {
    const { site, factor, show } = visit;
    const { v, w, terms, change } = await surroundings(visit);
    const [first, second, unit] = [
      await hessianAt(site, v),
      await hessianAt(site, w),
      1 / (site.space.reach * site.squeeze),
    ];
    show({ v, w });
    const size = norm(first) + 2 * norm(second);
    return [
      compare(
        `Hess f[${factor === 1 ? 'v − 2w' : `${factor}(v − 2w)`}], by linearity`,
        scale(factor, addScaled(first, -2, second)),
        await hessianAt(site, tidy(scale(factor, addScaled(v, -2, w)))),
        { noise: factor * (site.conditioning * size + 3 * terms * unit) },
        factor * (size + change * unit),
      ),
    ];
  },
};

/** ⟨Hess f[v], w⟩, with its size and its noise. */
async function form(site: Site, v: Numbers, w: Numbers, { terms, change }: Surroundings) {
  const image = await site.project(await hessianAt(site, v));
  const noise = terms + site.conditioning * (await site.bulk(image)) * (await site.bulk(w));
  return {
    value: await site.inner(image, w),
    noise,
    gross: change + (await site.length(image)) * (await site.length(w)),
  };
}

export const hessianSymmetry: Measurement = {
  ...OF_HESSIAN,
  id: 'derivative/hessian-symmetric',
  async measure(visit) {
    const { site, turns, show } = visit;
    const around = await surroundings(visit);
    const [v, w] = [around.v, turns ? around.generic : around.w];
    const [one, other] = [await form(site, v, w, around), await form(site, w, v, around)];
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
    const { site, show } = visit;
    const { space, x } = site;
    const around = await surroundings(visit);
    const { v, generic } = around;
    show({ v, 'Hess f[v]': await hessianAt(site, v) });
    const grad = await site.project(await gradientAt(site, x));
    const steepness = (await site.length(grad)) / space.reach;
    // At a critical point the connection drops out.
    const isCritical = steepness * space.reach ** 2 <= space.tolerance.rounding * around.change;
    const turn = async (w: Numbers) =>
      isCritical ? { value: 0, noise: 0 } : site.connection(v, w, await site.project(scale(1 / steepness, grad)));

    /** For W(y) = P_y w, ⟨Hess f[v], w⟩ = v⟨grad f, W⟩ − ⟨grad f, ∇_v W⟩, along any retraction. */
    async function along(w: Numbers, name: string): Promise<Check> {
      const slope = async (y: Numbers) => [
        await space.inner(y, await space.project(y, await gradientAt(site, y)), await space.project(y, w)),
      ];
      const { first } = await site.along(v, slope, around.change, around.terms);
      const [bent, given] = [await turn(w), await form(site, v, w, around)];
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
    if (breaks(site, checks)) {
      // A retraction of first order adds the slope along its own acceleration.
      const drift =
        (await site.inner(await site.project((await site.curve(v)).second.value), grad)) +
        steepness * (await turn(v)).value;
      const curvature = (await form(site, v, v, around)).value + drift;
      checks = [await plotted(site, checks[0], v, around, await site.inner(grad, v), curvature / 2)];
    } else {
      show({ w: generic });
      checks.push(await along(generic, 'w'));
    }
    if (!breaks(site, checks)) return checks;
    // A wrong gradient may be right at one point, such as a critical one.
    for (const at of [site, await site.walk(v, visit.room / 2)])
      if (breaks(at, await slopes({ ...visit, site: at, show: () => {} })))
        return [() => undecided('the gradient is at fault')];
    return checks;
  },
};
