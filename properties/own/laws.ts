import { drawManifold, drawPoint } from '../geometry/cases.ts';
import { defineLaw, extendLaw } from '../law.ts';
import { familyOf } from '../subject/context.ts';
import { DEFINING, dimension, shortSteps } from './defining.ts';
import { gradient, hessian, pullbackGradient, pullbackHessian, secondOrder } from './derivatives.ts';
import { GEODESICS } from './geodesics.ts';
import { inverseRetraction, vectorTransport } from './moves.ts';
import { formOf, OWN_MANIFOLDS, type Domain } from './probe.ts';

const SECOND_ORDER: Domain = {
  ...OWN_MANIFOLDS,
  variants: (context) => OWN_MANIFOLDS.variants(context).filter((name) => !context.firstOrderKinds.includes(name)),
};

for (const law of [...DEFINING, dimension, shortSteps, gradient, hessian, pullbackGradient, ...GEODESICS])
  extendLaw(law.id, formOf(law));
for (const law of [secondOrder, pullbackHessian]) extendLaw(law.id, formOf(law, SECOND_ORDER));

const KNOWN_KINDS: Domain = {
  variants: ({ kinds }) => kinds,
  origin(draw, kind, context) {
    const manifold = drawManifold(draw, familyOf(kind, context), 2);
    return { manifold, start: drawPoint(draw, manifold, 'mild') };
  },
};

defineLaw({
  id: inverseRetraction.id,
  statement: 'The inverse retraction of R_x(v) is a tangent vector that retracts to the same point.',
  source: 'Absil, Mahony and Sepulchre (2008), section 4.1',
  follows: ['geometry/retraction-'],
  ...formOf(inverseRetraction, KNOWN_KINDS),
});
defineLaw({
  id: vectorTransport.id,
  statement: 'A vector transport is tangent at R_x(v), linear in w, and tends to w itself as v tends to 0.',
  source: 'Absil, Mahony and Sepulchre (2008), definition 8.1.1',
  follows: ['geometry/projection', 'geometry/retraction-'],
  ...formOf(vectorTransport, KNOWN_KINDS),
});
for (const law of [inverseRetraction, vectorTransport]) extendLaw(law.id, formOf(law));
