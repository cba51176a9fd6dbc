// Schemas of saved cases. They check sizes, so that an edited file gets a message and no oracle gets nonsense.
import { z } from 'zod';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { FAR_OFF_MANIFOLD } from '../../oracles/measure/tolerance.ts';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import { requireLength } from '../../src/formats/numbers.ts';
import { polynomialProblemSchema } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { ambientSize } from '../../src/registry/index.ts';

export const vector = z.array(z.number());
export const positive = z.number().positive();

export function requirePoint(
  context: z.RefinementCtx,
  manifold: ManifoldSpec,
  x: number[],
  path: (string | number)[] = ['x'],
): void {
  if (x.length !== ambientSize(manifold)) return requireLength(context, path, x, ambientSize(manifold));
  const geometry = new Geometry(manifold);
  if (geometry.defect(x) <= FAR_OFF_MANIFOLD && geometry.conditioning(x) < Infinity) return;
  context.addIssue({ code: 'custom', path, message: 'is not a point of the manifold' });
}

/** That the first of these fields is a point of the manifold, if that is known, and the others are as long. */
export const asLongAsPoint =
  (point: string, ...names: string[]) =>
  (fields: { manifold: { kind: string } }, context: z.RefinementCtx): void => {
    const [arrays, manifold] = [fields as unknown as Record<string, number[]>, fields.manifold as ManifoldSpec];
    if (fields.manifold.kind !== 'own') requirePoint(context, manifold, arrays[point], [point]);
    for (const name of names) requireLength(context, [name], arrays[name], arrays[point].length);
  };

/** A manifold, a point x, and the named vectors, each as long as x. */
export function atPoint<Name extends string>(...names: Name[]) {
  const shape = { manifold: manifoldSchema, x: vector, ...Object.fromEntries(names.map((name) => [name, vector])) };
  const schema: z.ZodType = z.object(shape).superRefine(asLongAsPoint('x', ...names));
  return schema as z.ZodType<{ manifold: ManifoldSpec; x: number[] } & Record<Name, number[]>>;
}

/** A problem with a strictly feasible point and its multipliers. */
export const posed = z
  .object({ problem: polynomialProblemSchema, x: vector, y: z.array(positive) })
  .superRefine(({ problem, x, y }, context) => {
    requirePoint(context, problem.manifold, x);
    requireLength(context, ['y'], y, problem.constraints.length);
    if (problem.constraints.some(({ polynomial }) => polynomialValue(polynomial, x) <= 0)) {
      context.addIssue({ code: 'custom', path: ['x'], message: 'is not strictly feasible' });
    }
  });
