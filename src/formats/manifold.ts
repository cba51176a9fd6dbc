import { z } from 'zod';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { definitionOf, knownKinds } from '../registry/index.ts';
import { grouped, LIMITS } from './limits.ts';

const side = z.int().min(1);
const copies = side.optional().describe('Makes it a product of this many equal factors, whose variable is a list.');

function schemaOfKind(kind: string) {
  if (kind === 'product')
    return z.object({ kind: z.literal(kind), factors: z.array(z.lazy(schemaOfKnownKinds)).min(1) });
  const { least, optional = [], misfit } = definitionOf(kind);
  const sizes = Object.keys(least).map((name) => [name, optional.includes(name) ? side.optional() : side]);
  return z.object({ kind: z.literal(kind), copies, ...Object.fromEntries(sizes) }).superRefine((spec, context) => {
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

type Written = ManifoldSpec & { copies?: number };

/** A kind that was defined with a size of that name keeps it. */
const copiesOf = (spec: Written): number | undefined =>
  spec.kind === 'product' || 'copies' in definitionOf(spec.kind).least ? undefined : spec.copies;

const countCopies = (spec: Written): number =>
  spec.kind === 'product'
    ? spec.factors.reduce((count, factor) => count + countCopies(factor), 0)
    : (copiesOf(spec) ?? 0);

/** With a product in the place of each factor that has `copies`. */
function writtenOut(spec: Written): ManifoldSpec {
  if (spec.kind === 'product') return { ...spec, factors: spec.factors.map(writtenOut) };
  const { copies: count, ...factor } = spec;
  return copiesOf(spec) ? { kind: 'product', factors: Array<ManifoldSpec>(count as number).fill(factor) } : spec;
}

/** It looks the kinds up each time, because one may be defined after a schema that holds this has been used. */
export const manifoldSchema: z.ZodType<ManifoldSpec> = z.unknown().transform((value, context) => {
  const parsed = schemaOfKnownKinds().safeParse(value, { reportInput: true });
  for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue, continue: false });
  const spec = parsed.data as Written;
  if (!parsed.success) return spec;
  if (countCopies(spec) <= LIMITS.coordinates) return writtenOut(spec);
  const message = `more than the limit of ${grouped(LIMITS.coordinates)} coordinates`;
  context.addIssue({ code: 'custom', message, continue: false });
  return spec;
});
