// Compiles src/linalg/kernels/ to WebAssembly, which src/linalg/binary.ts then holds.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FREE_CELL } from '../../src/linalg/addresses.ts';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const [FOLDER, OUTPUT, MACHINE] = [path('../../src/linalg/kernels'), path('../../src/linalg/binary.ts'), 'machine.ts'];

/** AssemblyScript has no imports of types, adds the extension itself, and takes a decorator where TypeScript does not. */
const translated = (source: string): string =>
  source
    .replace(/^import [^;]*;/gm, (line) => line.replace(/\btype /g, '').replace(/\.ts'/, "'"))
    .replace(/\/\*\*[\s*]*@inline[^]*?\*\//g, '@inline');

const names = readdirSync(FOLDER).filter((name) => !name.includes('.test.'));
const sources = new Map(
  names.map((name) => [name, translated(readFileSync(name === MACHINE ? path(MACHINE) : join(FOLDER, name), 'utf8'))]),
);
const flags = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory', '--use', 'abort='],
  // Names are kept for profiles. The warning is that helpers which take a pair are exported too.
  ...['--use', `FREE_CELL=${FREE_CELL}`, '--debug', '--disableWarning', '112', '--outFile', 'kernels.wasm'],
];
const digest = createHash('sha256').update(JSON.stringify([...sources, flags]));
const heading = `// Written by \`npm run bundle\` from sources with the hash ${digest.digest('hex')}.`;

function compile(folder: string): void {
  for (const [name, source] of sources) writeFileSync(join(folder, name), source);
  // In a process of its own, since tsx takes many seconds to load the compiler.
  const compiler = createRequire(import.meta.url).resolve('assemblyscript/bin/asc.js');
  const entries = names.filter((name) => name !== MACHINE);
  const { status } = spawnSync(process.execPath, [compiler, ...entries, ...flags], { cwd: folder, stdio: 'inherit' });
  if (status !== 0) throw new Error('the kernels did not compile');
  const binary = readFileSync(join(folder, 'kernels.wasm'), 'base64');
  writeFileSync(OUTPUT, `${heading}\nexport const BINARY: string = '${binary}';\n`);
}

/** Does nothing if the output is already of these sources. */
export default function buildKernels(): void {
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, 'utf8').startsWith(heading)) return;
  const folder = mkdtempSync(join(tmpdir(), 'riptrm-kernels-'));
  try {
    compile(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
