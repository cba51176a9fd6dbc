// Traces of a matrix function. Their gradient is diagonal in the eigenbasis, so the Hessian works there entry by entry.
import { compiled, constant } from '../../linalg/compiled.ts';
import { symmetricSpectra } from '../../linalg/decompositions.ts';
import * as kernels from '../../linalg/kernels/spectra.ts';
import { identity, transpose } from '../../linalg/matrix.ts';
import { accumulate, addDots, addMultiples, allFinite, dot, mapVector, scale, zeros } from '../../linalg/vector.ts';
import type { Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { shake, type Random } from '../../functions/shake.ts';
import { inEachPass } from '../operations/in-each-pass.ts';
import { chainSizes, magnitudes, type Local, type Operation } from '../operations/operation.ts';
import { scalarOperation, type ScalarAt } from '../operations/scalar.ts';
import type { MatrixFunction } from './functions.ts';
import type { Jet } from './jet.ts';
import { fromJets, pulled, shakenFactorisation } from './operations.ts';
import { SCALARS, type Scalar } from './scalars.ts';
import { isSymmetric } from './symmetric.ts';

/** Of L = f(A): trace(L), trace(L·L), or trace(Lᵀ·L). */
const TRACES = { trace: kernels.TRACE, 'trace of square': kernels.TRACE_OF_SQUARE, sumsq: kernels.SUM_OF_SQUARES };
export type Trace = keyof typeof TRACES;

const [gradientsOf, curvaturesOf] = [compiled(kernels.traceGradients, 1), compiled(kernels.traceCurvatures, 2)];
const addHessians = compiled(kernels.addTraceHessians, 1);

/** Of matrices V·Λ·V⁻¹, one after another: Λ, f(Λ), V⁻¹ and Vᵀ. */
type Spectra = Record<'values' | 'images' | 'bases' | 'duals', Vector>;

function spectralTraces(kind: Trace, f: Scalar, { values, images, bases, duals }: Spectra, n: number): Local {
  const [count, size] = [values.length / n, bases.length];
  const value = addDots(zeros(count), 1, images, kind === 'trace' ? zeros(images.length).fill(1) : images);
  const gradients = once(() => {
    const out = zeros(size);
    gradientsOf(out, bases, duals, values, images, f.id, TRACES[kind], count, n);
    return out;
  });
  const curvatures = once(() => {
    const [direct, crossed] = [zeros(size), zeros(size)];
    curvaturesOf(direct, crossed, values, images, f.series, f.id, TRACES[kind], count, n);
    return [constant(direct), constant(crossed)] as const;
  });
  function bend(out: Vector, weights: Vector, v: Vector): Vector {
    addHessians(out, v, weights, bases, duals, ...curvatures(), count, n);
    return out;
  }
  return {
    value,
    push: ([da], out) => da && addDots(out, 1, gradients(), da),
    pull: (adjoint, [out]) => out && addMultiples(out, 1, adjoint, gradients()),
    curve:
      (adjoint) =>
      ([da], [out]) =>
        da && out && bend(out, adjoint, da),
    sizes: (inputs) =>
      chainSizes(
        value,
        inputs,
        ([p]) => addDots(zeros(count), 1, magnitudes(gradients()), p),
        ([p], [q]) => addDots(zeros(count), 1, magnitudes(bend(zeros(size), zeros(count).fill(1), q)), p),
      ),
  };
}

function generalTrace(kind: Trace, jet: Jet, n: number): ScalarAt {
  const twice = (l: Vector): Vector => scale(2, kind === 'sumsq' ? l : transpose(l, n));
  const weights = kind === 'trace' ? identity(n) : twice(jet.value());
  const bend = once(() => jet.second(transpose(weights, n)));
  return {
    value: dot(weights, jet.value()) / (kind === 'trace' ? 1 : 2),
    gradient: () => pulled(jet, weights, n),
    hessian(v) {
      const out = transpose(bend()(v), n);
      return kind === 'trace' ? out : accumulate(out, 1, pulled(jet, twice(jet.first(v)), n));
    },
  };
}

/** Of any one matrix. */
const oneTrace = (kind: Trace, name: MatrixFunction, n: number): Operation =>
  fromJets(name, n, (jet, a) => {
    if (!('spectrum' in jet && (kind !== 'sumsq' || jet.spectrum.isOrthogonal)))
      return scalarOperation(() => generalTrace(kind, jet, n))([a]);
    const { values, vectors, inverse } = jet.spectrum;
    const spectra = { values, images: jet.images, bases: inverse, duals: transpose(vectors, n) };
    return spectralTraces(kind, SCALARS[name], spectra, n);
  });

/** Of `count` matrices. Symmetric ones inside the function's domain, as in a Karcher mean, are taken all at once. */
export function traceOfFunction(kind: Trace, name: MatrixFunction, count: number, n: number): Operation {
  const [f, oneByOne] = [SCALARS[name], inEachPass(count, oneTrace(kind, name, n))];
  function ofSymmetric(a: Vector, random?: Random): Local | undefined {
    const { values, bases } = symmetricSpectra(a, n);
    const images = mapVector(values, f.value);
    if (!allFinite(images)) return undefined;
    const kept = constant(bases);
    return spectralTraces(
      kind,
      f,
      { values, images: random ? shake(images, random) : images, bases: kept, duals: kept },
      n,
    );
  }
  const shaken = (random: Random): Operation =>
    shakenFactorisation(([a]) => (allFinite(a) && ofSymmetric(a, random)) || oneByOne([a]), n, random, true);
  return ([a]) => {
    const local = isSymmetric(a, n) && ofSymmetric(a);
    return local ? { ...local, shaken } : oneByOne([a]);
  };
}
