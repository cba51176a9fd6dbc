import type { Certificate } from '../../src/formats/certificate.ts';
import { allFinite, maxAbs, norm, scale, subtract, toList, type Vector } from '../../src/linalg/vector.ts';
import type { Model } from './model.ts';

/** Part of a certificate. */
export type Findings = Partial<Omit<Certificate, 'format'>>;

/** Is told what is known before each long stage. */
export type Observer = (findings: Findings) => void;

export const REFUSED = { kkt: false, strictComplementarity: false, weakSecondOrder: false, secondOrder: false };

/** A direction in the model's coordinates, as a certificate reports it. */
export function showing(model: Model, directionKind: Certificate['directionKind'], coordinates: Vector): Findings {
  const direction = model.frame.expand(scale(1 / norm(coordinates), coordinates));
  return allFinite(direction) ? { direction: Array.from(direction, (entry) => entry + 0), directionKind } : {};
}

export const witnessing = (given: Model, x: Vector, objective: number, y?: Vector): Findings => ({
  witness: {
    kind: y ? 'kkt' : 'lower',
    x: toList(x),
    ...(y && { y: toList(y) }),
    objective,
    distance: maxAbs(subtract(x, given.x)),
    gap: given.values.objective - objective,
  },
});
