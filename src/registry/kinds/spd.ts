import { multiply, multiplyThree, skewPart, symmetricPart, timesTranspose } from '../../linalg/matrix.ts';
import { norm, scale, type Vector } from '../../linalg/vector.ts';
import { matrixFunction, symmetricEigen } from '../../oracle-linalg/decompositions.ts';
import { exponential } from '../../oracle-linalg/exponential.ts';
import { defineManifold } from '../define.ts';
import { drawMagnitudes, drawRotation, withSpectrum } from '../draws.ts';
import { recently } from '../facts.ts';
import { negativeShare, spread } from './positive.ts';

defineManifold({
  kind: 'spd',
  least: { n: 1 },
  shape: ({ n }) => [n, n],
  sizesFor: (coordinates) => ({ n: Math.ceil(Math.sqrt(coordinates)) }),
  facts({ n }) {
    const systemOf = recently((x) => symmetricEigen(x, n));
    const spectrum = (x: Vector): Vector => systemOf(x).values;
    const inverseOf = recently((x) => matrixFunction(systemOf(x), (value) => 1 / value));
    return {
      defect: (x) => norm(skewPart(x, n)) / norm(x) + negativeShare(spectrum(x)),
      tangency: () => (v) => skewPart(v, n),
      metric(x) {
        const inverse = inverseOf(x);
        return (v) => multiplyThree(inverse, v, inverse, n);
      },
      turn(x) {
        const inverse = inverseOf(x);
        return (v, w) => symmetricPart(multiplyThree(v, inverse, w, n), n);
      },
      turnAdjoint(x, a) {
        const [inverse, pull] = [inverseOf(x), symmetricPart(a, n)];
        return (v) => multiplyThree(inverse, v, pull, n);
      },
      project: () => (a) => symmetricPart(a, n),
      gradientRoot(x) {
        const root = matrixFunction(systemOf(x), Math.sqrt);
        return (a) => symmetricPart(multiplyThree(root, a, root, n), n);
      },
      follow(x, v, w) {
        const half = exponential(scale(0.5, multiply(v, inverseOf(x), n)), n);
        const carry = (a: Vector): Vector => symmetricPart(timesTranspose(multiply(half, a, n), half, n), n);
        return [carry(x), w && carry(w)];
      },
      conditioning: (x) => spread(spectrum(x)),
      injectivityRadius: Infinity,
      edge: (x) => spectrum(x)[0],
      isCone: true,
      mirror: (a) => symmetricPart(a, n),
      nearest: (a) => (spectrum(a)[0] > 0 ? symmetricPart(a, n) : 'it is not positive definite'),
      condition: 'it must be symmetric',
    };
  },
  drawSizes: (draw, room) => ({ n: 1 + draw.size('n', Math.min(room, 4)) }),
  drawPoint: (draw, { n }, conditioning) => withSpectrum(drawRotation(draw, n), drawMagnitudes(draw, n, conditioning)),
});
