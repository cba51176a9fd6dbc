import { z } from 'zod';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, definitionOf } from '../registry/index.ts';
import { grouped, LIMITS } from './limits.ts';
import { manifoldSchema } from './manifold.ts';
import { optionsSchema } from './options.ts';
import { polynomialSchema } from './problem.ts';
import { fieldError, type Path } from './input-error.ts';
import { isRecord, misspelling, unknownKey } from './strict.ts';

export const PROBLEM_FORMAT = 'riptrm-problem/1';

const strict = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape, misspelling(shape));

/** MATLAB writes a list of one as its only entry. */
const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));

const terms = z.preprocess((value, context) => {
  if (Array.isArray(value) && value.length > 1 && value.every((entry) => typeof entry === 'number')) {
    context.addIssue({ code: 'custom', message: 'expected a list of terms; write a single term as [[a, i, …]]' });
  }
  return typeof value === 'number' ? [value] : value;
}, polynomialSchema);

const functionSchema = <Extra extends z.ZodRawShape>(id: string, extra: Extra) =>
  z
    .union(
      [
        z.string(),
        strict({
          expression: z.string().optional(),
          polynomial: terms.optional().describe('Terms [a, i, j, …], each a·x_i·x_j·… in the flat coordinates.'),
          ...extra,
          name: z.string().optional(),
          comment: z.string().optional(),
        }).refine(
          ({ expression, polynomial }: Record<string, unknown>) =>
            (expression === undefined) !== (polynomial === undefined),
          'expected either "expression" or "polynomial"',
        ),
      ],
      { error: 'expected an expression in quotes, or an object with "expression" or "polynomial"' },
    )
    .meta({ id });

const objectiveSchema = functionSchema('function', {});
const constraintSchema = functionSchema('constraint', {
  equality: z.boolean().optional().describe('Whether the function must be zero.'),
});

export const withParts = <Data extends z.ZodType, Start extends z.ZodType, Manifold extends z.ZodType>(
  data: Data,
  start: Start,
  manifold: Manifold,
) =>
  strict({
    format: z.literal(PROBLEM_FORMAT),
    name: z.string().optional(),
    manifold,
    variables: listOf(z.string()).optional().describe('A name for each factor of the manifold. Default: x.'),
    data: z.record(z.string(), data).optional().describe('Named numbers, vectors and matrices, or their files.'),
    definitions: z.record(z.string(), z.string()).optional().describe('Named expressions.'),
    objective: objectiveSchema.describe('The number to minimise.'),
    constraints: listOf(constraintSchema).optional().describe('Comparisons, or functions that must not be negative.'),
    start: start.optional(),
    options: strict(optionsSchema.partial().shape).optional().describe('For riptrm solve.'),
    description: z.string().optional(),
    comment: z.string().optional(),
    $schema: z.string().optional(),
  });

/** Leaves matrices and points to readers that know their shapes, and so can say more. */
export const problemFileSchema = withParts(z.unknown(), z.unknown(), manifoldSchema);
/** Refuses what the manifold's own schema lets by, and returns each factor's `name` and `copies`, if it has them. */
export function writtenFactors(
  written: unknown,
  whole: ManifoldSpec,
  place: string,
  path: Path = ['manifold'],
): { name: unknown; copies?: number }[] {
  if (ambientSize(whole) > LIMITS.coordinates) {
    throw fieldError(place, path, `more than the limit of ${grouped(LIMITS.coordinates)} coordinates`);
  }
  const fields = isRecord(written) ? written : {};
  const copies = whole.kind === 'product' && fields.kind !== 'product' ? whole.factors : undefined;
  const spec = copies?.[0] ?? whole;
  const own = spec.kind === 'product' ? [] : [...Object.keys(definitionOf(spec.kind).least), 'copies'];
  const known = [...new Set([...Object.keys(spec), ...own, 'name'])];
  const key = Object.keys(fields).find((key) => !known.includes(key));
  if (key !== undefined) throw fieldError(place, path, unknownKey(key, known));
  if (spec.kind !== 'product') return [{ name: fields.name, copies: copies?.length }];
  const factors = fields.factors as unknown[];
  return spec.factors.flatMap((factor, k) => writtenFactors(factors[k], factor, place, [...path, 'factors', k]));
}
