// The smaller questions that a case is made of. Each is a bag of fields, from which any probe takes those that it knows.
import { LocalProblem } from '../../oracles/local/local-problem.ts';
import type { Polynomial } from '../../src/formats/problem.ts';
import {
  compilePolynomials,
  polynomialGradient,
  polynomialHessian,
  polynomialValue,
} from '../../src/functions/polynomial.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { add, norm, subtract, toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf } from '../../src/registry/index.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { isOwn } from '../own/cases.ts';
import type { Context } from '../subject/context.ts';
import type { Answers, Params, Requests } from '../subject/subject.ts';

type AtPoint = Params & { manifold: ManifoldSpec; x: number[]; v?: number[]; egrad?: number[]; ehess?: number[] };

/** The operations at a point and, on a product, at each factor's part of it. */
function geometryParts(fields: AtPoint): Params[] {
  const { manifold, x, v, f } = fields as AtPoint & { f?: Polynomial };
  const egrad = fields.egrad ?? (f && [...polynomialGradient(f, x)]);
  const ehess = fields.ehess ?? (f && v && [...polynomialHessian([f], [1], x)(v)]);
  const a = egrad && [...(ehess ? add(egrad, ehess) : egrad)];
  const whole: Params = { u: v, a, otherBasis: false, ...fields, egrad, ehess, f: undefined };
  if (manifold.kind !== 'product') return [whole];
  const factors = factorsOf(manifold).map(({ spec, offset, size }) => {
    const partOf = (value: unknown): unknown =>
      Array.isArray(value) && value.length === x.length ? value.slice(offset, offset + size) : value;
    const own = Object.entries(whole).map(([name, value]) => [name, partOf(value)] as const);
    return { ...Object.fromEntries(own), manifold: spec };
  });
  return [...factors, whole];
}

/** The geometry that the model at a point is built from. */
function modelParts({ problem, x, y, d }: Requests['barrier'], local: LocalProblem): Params[] {
  const { frame, values } = local;
  const egrad = subtract(values.objectiveGradient(), values.jacobianTranspose(toVector(y)));
  const v = [...frame.tangentPart(norm(d) > 0 ? d : egrad)];
  const ehess = values.lagrangianHessian(toVector(y))(toVector(v));
  const at = (gradient: Numbers) => ({ manifold: problem.manifold, x, v, egrad: [...gradient], ehess: [...ehess] });
  return [egrad, values.objectiveGradient()].flatMap((gradient) => geometryParts(at(gradient)));
}

/** The model, the subproblem and the clipping of one iteration. */
function iterationParts({ problem, options }: Requests['solve'], record: TraceRecord, local: LocalProblem): Params[] {
  const { x, y, mu, d, radius, trial } = record;
  const c = [...local.meritGradient(mu).value];
  const H = toRows(local.barrierHessian(local.multipliers(y)).value, c.length);
  const dy = local.steppedMultipliers(y, mu, d).map(({ value }, i) => value - y[i]);
  const g = problem.constraints.map(({ polynomial }) => polynomialValue(polynomial, trial));
  const solvers = options.step === 'hybrid' ? ['tcg', 'exact'] : [options.step];
  const subproblems = solvers.map((solver) => ({ solver, H, c, radius }));
  return [{ problem, x, y, mu, d }, ...subproblems, { y, dy, g, mu, options }];
}

/** @param record In a run, the index of the offending record. Without one the first stands for the run. */
export function partsOf(fields: Params, answer: unknown, context: Context, record = 0): Params[] {
  if (isOwn(fields)) return [];
  if ('manifold' in fields && 'x' in fields) return geometryParts(fields as AtPoint);
  if (!('problem' in fields)) return [];
  const iteration = (answer as Answers['solve'] | undefined)?.trace?.[record];
  const model = { ...fields, ...iteration } as Requests['barrier'];
  const local = model.d && LocalProblem.at(compilePolynomials(model.problem), model.x, context.accuracy, 'given');
  if (!local) return [];
  const ofIteration = iteration ? iterationParts(fields as Requests['solve'], iteration, local) : [];
  return [...modelParts(model, local), ...ofIteration];
}
