// The fields `ownManifolds` and `ownFunctions` of a description.
import { z } from 'zod';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import { quoted } from '../../src/formats/spelling.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { requirePoint } from '../cases/schemas.ts';
import type { Description, OwnSpec } from './subject.ts';

const name = z.string().min(1, 'must not be empty');
const optional = <Value>(schema: z.ZodType<Value>) => schema.nullish().transform((value) => value ?? undefined);

/** MATLAB and Octave write a list of one record as the record, and one point of one number as that number. */
const listOf = <Item>(item: z.ZodType<Item>) =>
  z.preprocess((value) => (typeof value === 'object' && !Array.isArray(value) ? [value] : value), z.array(item));
const point = z.preprocess(
  (value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value),
  z.array(z.number(), 'expected a point, as a flat array of numbers').min(1, 'a point needs a coordinate'),
);
const points = z.preprocess(
  (value) => ([value].flat().length === 1 && typeof [value].flat()[0] === 'number' ? [[value].flat()] : value),
  z.array(point).min(1, { error: 'expected one point or more', abort: true }),
);

const ownSpec = z.object({ kind: z.literal('own'), name });

/** Not a union, whose message would name no field. */
export const anyManifoldSchema = z.unknown().transform((value, context) => {
  const parsed = ((value as Partial<OwnSpec> | undefined)?.kind === 'own' ? ownSpec : manifoldSchema).safeParse(value);
  for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue, continue: false });
  return parsed.data as ManifoldSpec | OwnSpec;
});

const ownManifold = z.looseObject({
  name,
  points,
  reach: optional(z.number().positive()),
  quotient: optional(z.boolean()),
});
const ownFunction = z.looseObject({ name, manifold: anyManifoldSchema, points: optional(points) });

export const OWN_MANIFOLD_FIELDS = Object.keys(ownManifold.shape);
export const OWN_FUNCTION_FIELDS = Object.keys(ownFunction.shape);
export const OWN_FIELDS = {
  ownManifolds: optional(listOf(ownManifold)).optional(),
  ownFunctions: optional(listOf(ownFunction)).optional(),
};

/** Each name stands for one thing, and each point fits its manifold. */
export function requireOwnNames(description: Description, context: z.RefinementCtx): void {
  const { manifolds, ownManifolds = [], ownFunctions = [] } = description;
  const refuse = (message: string, ...path: (string | number)[]) => context.addIssue({ code: 'custom', path, message });
  const requireLength = (
    list: readonly (readonly number[])[],
    { length }: readonly number[],
    ...path: [string, number]
  ) =>
    list.forEach((x, k) => {
      if (x.length !== length) refuse(`has ${x.length} numbers, not ${length}`, ...path, 'points', k);
    });
  for (const [field, list] of Object.entries({ ownManifolds, ownFunctions }))
    list.forEach((own, k) => {
      if (list.findIndex((other) => other.name === own.name) < k)
        refuse(`${quoted(own.name)} is declared twice`, field, k, 'name');
    });
  ownManifolds.forEach((own, k) => {
    if (manifolds.includes(own.name)) refuse(`${quoted(own.name)} is also in "manifolds"`, 'ownManifolds', k, 'name');
    requireLength(own.points, own.points[0], 'ownManifolds', k);
  });
  ownFunctions.forEach(({ manifold, points = [] }, k) => {
    if (manifold.kind !== 'own')
      return points.forEach((x, i) => requirePoint(context, manifold, [...x], ['ownFunctions', k, 'points', i]));
    const own = ownManifolds.find((other) => other.name === manifold.name);
    if (own) requireLength(points, own.points[0], 'ownFunctions', k);
    else refuse(`${quoted(manifold.name)} is not in "ownManifolds"`, 'ownFunctions', k, 'manifold', 'name');
  });
}
