import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { drawPoint } from '../geometry/cases.ts';
import { PRELIMINARIES } from '../geometry/point-law.ts';
import { defineLaw } from '../law.ts';
import { givenPoints } from '../own/cases.ts';
import type { Measurement } from '../own/measurement.ts';
import { formOf, type Domain } from '../own/probe.ts';
import {
  gradient,
  gradientTangency,
  hessian,
  hessianLinearity,
  hessianSymmetry,
  hessianTangency,
} from './measurements.ts';

const OWN_FUNCTIONS: Domain = {
  variants: ({ ownFunctions }) => ownFunctions.map(({ name }) => name),
  origin(draw, name, context) {
    const [{ manifold }] = context.ownFunctions.filter((own) => own.name === name);
    const points = givenPoints({ manifold, function: name }, context);
    const start = points ? [...draw.pick('point', points)] : drawPoint(draw, manifold as ManifoldSpec, 'mild');
    return { manifold, function: name, start };
  },
};

const define = (law: Measurement, statement: string, ...follows: Measurement[]) =>
  defineLaw({
    id: law.id,
    statement,
    source: PRELIMINARIES,
    alsoNeeds: ['an own function'],
    follows: follows.map(({ id }) => id),
    ...formOf(law, OWN_FUNCTIONS),
  });

define(gradientTangency, "A function's gradient is a tangent vector.");
define(gradient, "The inner product of a function's gradient with a tangent v is its slope along v.", gradientTangency);
define(hessianTangency, "A function's Hessian maps tangent vectors to tangent vectors.", gradientTangency);
define(hessianLinearity, "A function's Hessian is linear.");
define(hessianSymmetry, "A function's Hessian is symmetric in the metric.", hessianLinearity);
define(
  hessian,
  "A function's Hessian is the covariant derivative of its gradient, whatever the order of the retraction.",
  hessianTangency,
  hessianLinearity,
  hessianSymmetry,
);
