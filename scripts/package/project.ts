import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { shellWord } from '../../cli/shell.ts';
import { packagePath } from '../../properties/package-path.ts';

export interface Project {
  write(path: string, text: string): void;
  /** Runs a shell command there, with the installed executables on the PATH. */
  run(command: string): { status: number | null; stdout: string; output: string };
}

/** A user's folder, with nothing installed yet. */
export function emptyProject(folder: string): Project {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|FORCE_COLOR|GITHUB_ACTIONS)/.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [join(folder, 'node_modules', '.bin'), process.env.PATH].join(delimiter),
    NO_COLOR: '1',
  };
  const project: Project = {
    write(path, text) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
    },
    run(command) {
      const { status, stdout, stderr } = spawnSync(command, { shell: true, cwd: folder, env, encoding: 'utf8' });
      return { status, stdout, output: stdout + stderr };
    },
  };
  project.write('package.json', '{ "private": true, "type": "module" }\n');
  return project;
}

/** The entry points, each with the source file that it is built from. */
export function entryPoints(): Record<string, string> {
  const { exports } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
    exports: Record<string, { default?: string }>;
  };
  const sources = Object.entries(exports).flatMap(([name, { default: built }]) =>
    built ? [[name, built.replace('/dist/', '/').replace(/\.js$/, '.ts')]] : [],
  );
  return Object.fromEntries(sources) as Record<string, string>;
}

/** A user's folder in which `riptrm` is this checkout's sources, so that a test needs no build and no registry. */
export function linkedProject(folder: string, executable: readonly string[]): Project {
  const project = emptyProject(folder);
  const link = (source: string, target: string) =>
    symlinkSync(packagePath(source), join(folder, 'node_modules', target));
  const manifest = { name: 'riptrm', type: 'module', exports: entryPoints() };
  project.write('node_modules/riptrm/package.json', JSON.stringify(manifest));
  project.write('node_modules/.bin/riptrm', `#!/bin/sh\nexec ${executable.map(shellWord).join(' ')} "$@"\n`);
  for (const name of ['src', 'oracles', 'properties', 'ports', 'examples']) link(name, `riptrm/${name}`);
  for (const name of ['fast-check', 'tsx', 'vitest', '.bin/tsx', '.bin/vitest']) link(`node_modules/${name}`, name);
  return project;
}
