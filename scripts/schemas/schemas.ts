import { z } from 'zod';
import { assumptionCheckSchema } from '../../src/formats/assumption-check.ts';
import { certificateSchema, solutionSchema } from '../../src/formats/certificate.ts';
import { schemaOfKnownKinds } from '../../src/formats/manifold.ts';
import { matrixFileSchema } from '../../src/formats/matrix.ts';
import { withParts } from '../../src/formats/problem-file.ts';

const numbers: z.ZodType = z.union([z.number(), z.array(z.lazy(() => numbers))]).meta({ id: 'numbers' });
/** The product's own readers are stricter, because they know the problem. */
const matrixSchema = z.union([numbers, z.string(), matrixFileSchema]).meta({ id: 'matrix' });
const indices = z.union([z.int().nonnegative(), z.array(z.int().nonnegative())]);
const sparseSchema = z
  .strictObject({ shape: z.array(z.int().min(1)).length(2), rows: indices, columns: indices, values: numbers })
  .describe('A sparse matrix: values[k] stands at (rows[k], columns[k]), counted from 0.');
const dataSchema = z.union([matrixSchema, sparseSchema]);
const pointSchema = z.looseObject({
  x: z
    .union([matrixSchema, z.array(matrixSchema), z.record(z.string(), matrixSchema)])
    .optional()
    .describe('Flat coordinates, rows, a list of factors, the variables by name, or a matrix file.'),
  y: matrixSchema.optional().describe('One multiplier for each constraint.'),
});

const SOURCES = {
  problem: withParts(dataSchema, pointSchema, schemaOfKnownKinds()),
  point: pointSchema,
  certificate: certificateSchema,
  solution: solutionSchema,
  'assumption-check': assumptionCheckSchema,
};

/** The JSON Schemas under schemas/, by file name. Draft 7 is the one that editors know best. */
export const jsonSchemas = (): [file: string, schema: object][] =>
  Object.entries(SOURCES).map(([name, source]) => [
    `${name}.schema.json`,
    {
      title: `riptrm ${name}`,
      allowTrailingCommas: true,
      ...z.toJSONSchema(source, { target: 'draft-7', io: 'input' }),
    },
  ]);
