// Writes schemas/ from the zod schemas: npm run schemas
import { format, resolveConfig } from 'prettier';
import { writeFile } from '../../cli/output.ts';
import { packagePath } from '../../properties/package-path.ts';
import { jsonSchemas } from './schemas.ts';

for (const [file, schema] of jsonSchemas()) {
  const filepath = packagePath(`schemas/${file}`);
  writeFile(filepath, await format(JSON.stringify(schema), { ...(await resolveConfig(filepath)), filepath }));
}
