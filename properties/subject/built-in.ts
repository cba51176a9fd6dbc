import { concatenate, toVector } from '../../src/linalg/vector.ts';
import { createManifold, MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { inner, type Manifold } from '../../src/manifolds/manifold.ts';
import { product } from '../../src/manifolds/product.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { barrierModel, clipDuals, dualStep, merit } from '../../src/riptrm/barrier.ts';
import { iterateAt, pointAt } from '../../src/riptrm/iterate.ts';
import { STEP_NAMES } from '../../src/riptrm/options.ts';
import { fastModel, SMALL } from '../../src/large/model.ts';
import { preconditionedModel } from '../../src/large/preconditioned-model.ts';
import { riptrm } from '../../src/large/riptrm.ts';
import { PAPER, toTraceRecord } from '../../src/riptrm/outer-iteration.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { STEPS } from '../../src/large/steps.ts';
import { denseModel } from '../../src/riptrm/steps/model.ts';
import { NotImplemented, type Description, type Subject } from './subject.ts';

/** The parts that the built-in solver is assembled from. */
const BUILT_IN_PARTS = {
  manifold: createManifold,
  steps: STEPS,
  dualRule: clipDuals,
};

function closedForm<Result>(result: Result | undefined): Result {
  if (result === undefined) throw new NotImplemented('no closed form on this manifold');
  return result;
}

/**
 * The built-in solver as a Subject, with any of its parts replaced. So that both are judged, `src/riptrm/` answers alone
 * on small cases, and `src/large/` takes part on large ones and with the step `hybrid`.
 */
export function assembleSubject(replaced: Partial<typeof BUILT_IN_PARTS> = {}, declared: Partial<Description> = {}) {
  const { manifold: create, steps, dualRule } = { ...BUILT_IN_PARTS, ...replaced };
  const at = (spec: ManifoldSpec, x: number[]) => create(spec).at(toVector(x));
  return {
    describe: (): Description => ({
      protocol: 1,
      name: 'built-in RIPTRM',
      manifolds: MANIFOLD_KINDS,
      steps: STEP_NAMES,
      preconditioned: true,
      // Which closed forms it has depends on the manifold, so none is offered outright.
      methods: {},
      ...declared,
    }),
    dimension: ({ manifold }) => create(manifold).dimension,
    inner: ({ manifold, x, u, v }) => inner(at(manifold, x), toVector(u), toVector(v)),
    project: ({ manifold, x, a }) => at(manifold, x).project(toVector(a)),
    retract: ({ manifold, x, v }) => at(manifold, x).retract(toVector(v)),
    exp: ({ manifold, x, v }) => closedForm(at(manifold, x).exp?.(toVector(v))),
    log: ({ manifold, x, z }) => closedForm(at(manifold, x).log?.(toVector(z))),
    distance: ({ manifold, x, z }) => closedForm(at(manifold, x).distance?.(toVector(z))),
    transport: ({ manifold, x, v, w }) => closedForm(at(manifold, x).transport?.(toVector(v), toVector(w))),
    gradient: ({ manifold, x, egrad }) => at(manifold, x).gradient(toVector(egrad)),
    hessian: ({ manifold, x, egrad, ehess, v }) =>
      at(manifold, x).hessian(toVector(egrad))(toVector(ehess), toVector(v)),
    step({ solver, H, c, radius, P }) {
      const model = denseModel(concatenate(H), toVector(c));
      return steps[solver](P ? preconditionedModel(model, concatenate(P)) : model, radius);
    },
    barrier({ problem, x, y, mu, d }) {
      const iterate = iterateAt(
        pointAt(compilePolynomials(problem), create(problem.manifold), toVector(x)),
        toVector(y),
      );
      const { c, apply } = (iterate.manifold.dimension > SMALL ? fastModel : barrierModel)(iterate, mu);
      return { merit: merit(iterate, mu), c, Hd: apply(toVector(d)), dy: dualStep(iterate, mu, toVector(d)) };
    },
    clip: ({ y, dy, g, mu, options }) => dualRule(toVector(y), toVector(dy), toVector(g), mu, options),
    solve({ problem, x, y, options }) {
      const trace: TraceRecord[] = [];
      const manifold = create(problem.manifold);
      const solution = riptrm(compilePolynomials(problem), { x, y }, options, {
        ...(manifold.dimension <= SMALL && options.step !== 'hybrid' && PAPER),
        manifold,
        step: steps[options.step],
        dualRule,
        observe: (iteration) => trace.push(toTraceRecord(iteration)),
      });
      return { x: solution.x, y: solution.y, status: solution.status, trace };
    },
  } satisfies Subject;
}

/** The built-in solver on manifolds of your own, and their products. `create` may use `createManifold` for other kinds. */
export function builtInOn(kinds: readonly string[], create: (manifold: ManifoldSpec) => Manifold): Subject {
  const manifold = (spec: ManifoldSpec): Manifold =>
    spec.kind === 'product' ? product(spec.factors.map(manifold)) : create(spec);
  return assembleSubject(
    { manifold },
    { name: `built-in RIPTRM on ${kinds.join(', ')}`, manifolds: [...kinds, 'product'] },
  );
}

export const builtIn = assembleSubject();
