import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { readJsonFile } from '../../cli/input/text-file.ts';
import { packagePath } from '../../properties/package-path.ts';
import { jsonSchemas } from './schemas.ts';

test.each(jsonSchemas())('schemas/%s is what `npm run schemas` writes', (file, schema) => {
  expect(readJsonFile(packagePath('schemas', file))).toEqual(schema);
});

test.each(readdirSync(packagePath('examples')).filter((file) => file.endsWith('.json')))(
  '%s fits the schema that it names',
  (file) => {
    const example = readJsonFile(packagePath('examples', file));
    const schema = z.fromJSONSchema(readJsonFile(packagePath('examples', example.$schema)));
    expect(schema.safeParse(example).error).toBeUndefined();
    expect(schema.safeParse({ ...example, x: true }).success).toBe(false);
  },
);
