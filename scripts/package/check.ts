// Installs the package outside the checkout, as users will, and puts it to work. It needs the registry and Python.
import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shellWord } from '../../cli/shell.ts';
import { python } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import type { Report } from '../../properties/runner/report.ts';
import { blocksOf } from '../docs/blocks.ts';
import { emptyProject, type Project } from './project.ts';

const INSTALL = 'npm install --prefer-offline --no-audit --no-fund';

function succeed(project: Project, command: string): string {
  console.log(`$ ${command}`);
  const { status, stdout, output } = project.run(command);
  assert.equal(status, 0, `${command}\n${output}`);
  return stdout;
}

const inCheckout = (program: string, ...words: string[]): string =>
  execFileSync(program, words, { cwd: packagePath(), encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function pack(folder: string): string {
  const [{ filename, files }] = JSON.parse(
    inCheckout('npm', 'pack', '--json', '--foreground-scripts=false', '--pack-destination', folder),
  ) as { filename: string; files: { path: string }[] }[];
  const stray = files.filter(({ path }) => /__pycache__|testing\/|^scripts\/|^dist\/.*\.test\./.test(path));
  assert.deepEqual(stray, [], 'files that should not ship');
  return join(folder, filename);
}

/** A repository of the working tree, so that changes are checked before they are committed. */
function repositoryUrl(folder: string): string {
  const paths = inCheckout('git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const path of paths) if (path && existsSync(packagePath(path))) cpSync(packagePath(path), join(folder, path));
  const git = (...words: string[]) =>
    inCheckout('git', '-C', folder, '-c', 'user.name=riptrm', '-c', 'user.email=', ...words);
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Copy the working tree');
  return `git+${pathToFileURL(folder).href}`;
}

/** Laws on operations that no solver needs, and on promises that none need make. */
const OPTIONAL = /^derivative|inverse-retraction|vector-transport|^solver\/(within-bounds|feasible|superlinear)/;

/** Verifies a subject, and returns the outcomes that occur among the other laws. */
function outcomes(project: Project, flags: string): Set<string> {
  const { results } = JSON.parse(succeed(project, `riptrm verify --runs 40 --json - ${flags}`)) as Report;
  return new Set(results.filter(({ id }) => !OPTIONAL.test(id)).map(({ status }) => status));
}

function useCommands(source: string, folder: string): Project {
  const project = emptyProject(folder);
  succeed(project, `${INSTALL} ${shellWord(source)}`);
  assert(!existsSync(join(folder, 'node_modules', 'vitest')), 'Vitest is optional, and was installed');
  project.write(
    'entries.js',
    "import 'riptrm';\nimport 'riptrm/oracles';\nimport 'riptrm/properties';\nimport 'riptrm/ports';\n",
  );
  succeed(project, 'node entries.js');
  assert.deepEqual(outcomes(project, ''), new Set(['pass']));
  for (const language of ['typescript', 'python', 'julia', 'octave', 'cpp'])
    succeed(project, `riptrm init ${language} ${language}`);
  for (const starter of ['--module ./typescript/subject.ts', `--port ${shellWord(`${python()} python/port.py`)}`])
    assert.deepEqual(outcomes(project, starter), new Set(['pass', 'skip']));
  succeed(project, 'riptrm solve node_modules/riptrm/examples/nonnegative-pca.json');
  return project;
}

/** The starter and the manual's examples must type-check against the shipped declarations, which must too. */
function useLibrary(project: Project): void {
  const { devDependencies: ranges } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
    devDependencies: Record<string, string>;
  };
  const tools = ['vitest', 'typescript', '@types/node'].map((name) => shellWord(`${name}@${ranges[name]}`));
  succeed(project, `${INSTALL} ${tools.join(' ')}`);
  succeed(project, 'vitest run typescript/');
  for (const { title, text } of ['typescript.md', 'verdicts.md'].flatMap(blocksOf))
    if (title) project.write(title, text);
  const compilerOptions = { module: 'NodeNext', target: 'ES2022', strict: true, noEmit: true, types: ['node'] };
  project.write('tsconfig.json', JSON.stringify({ compilerOptions }));
  succeed(project, 'tsc');
}

/** npx links a clone's executable once, and each install builds that file anew. */
function useClone(folder: string): void {
  const env = { ...process.env, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  for (const command of ['npm ci', 'npx riptrm --version', 'npm ci', 'npx riptrm --version']) {
    console.log(`$ ${command}`);
    execSync(command, { cwd: folder, env, stdio: ['ignore', 'ignore', 'inherit'] });
  }
}

const scratch = mkdtempSync(join(tmpdir(), 'riptrm-package-'));
try {
  const tarball = pack(scratch);
  execFileSync('publint', ['run', tarball, '--strict'], { cwd: packagePath(), stdio: 'inherit' });
  useLibrary(useCommands(tarball, join(scratch, 'from-tarball')));
  useCommands(repositoryUrl(join(scratch, 'repository')), join(scratch, 'from-git'));
  useClone(join(scratch, 'repository'));
  console.log('The package works from a tarball, from a git URL and in a clone.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
