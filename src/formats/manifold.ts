import { z } from 'zod';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { definitionOf, knownKinds } from '../registry/index.ts';

const side = z.int().min(1);

function schemaOfKind(kind: string) {
  if (kind === 'product')
    return z.object({ kind: z.literal(kind), factors: z.array(z.lazy(schemaOfKnownKinds)).min(1) });
  const { least, optional = [], misfit } = definitionOf(kind);
  const sizes = Object.keys(least).map((name) => [name, optional.includes(name) ? side.optional() : side]);
  return z.object({ kind: z.literal(kind), ...Object.fromEntries(sizes) }).superRefine((spec, context) => {
    const [name, message] = misfit?.(spec) ?? [];
    if (name) context.addIssue({ code: 'custom', path: [name], message });
  });
}

const schemas = new Map<string, z.ZodType>();

export function schemaOfKnownKinds(): z.ZodType {
  const kinds = knownKinds();
  const error = `expected a manifold whose kind is one of ${kinds.join(', ')}`;
  if (!schemas.has(error))
    schemas.set(error, z.discriminatedUnion('kind', kinds.map(schemaOfKind) as [z.ZodObject], { error }));
  return schemas.get(error) as z.ZodType;
}

/** It looks the kinds up each time, because one may be defined after a schema that holds this has been used. */
export const manifoldSchema: z.ZodType<ManifoldSpec> = z.unknown().transform((value, context) => {
  const parsed = schemaOfKnownKinds().safeParse(value, { reportInput: true });
  for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue, continue: false });
  return parsed.data as ManifoldSpec;
});
