import { writeFileSync } from 'node:fs';
import { packagePath } from '../../properties/package-path.ts';
import { lawsPage } from './laws-page.ts';

writeFileSync(packagePath('docs', 'laws.md'), lawsPage());
