import { z } from 'zod';
import { assumptionCheckSchema } from '../../src/formats/assumption-check.ts';
import { certificateSchema, solutionSchema } from '../../src/formats/certificate.ts';
import { pointSchema } from '../../src/formats/point.ts';
import { fullProblemFileSchema } from '../../src/formats/problem-file.ts';

const SOURCES = {
  problem: fullProblemFileSchema(),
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
