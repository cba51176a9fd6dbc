import { lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, sep } from 'node:path';
import { Argument, type Command } from 'commander';
import { packagePath } from '../../properties/package-path.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { attempt } from '../file-error.ts';
import { clashAt } from '../file-uses.ts';
import { plainCommand } from '../flags.ts';
import { emitJson, print, writeFile } from '../output.ts';
import { shellWord } from '../shell.ts';
import { inert } from '../terminal.ts';

interface Starter {
  /** Files or folders under ports/ that are copied beside the starter, so that it needs nothing else. */
  readonly kit: readonly string[];
  /** What the starter for a manifold of one's own needs besides. */
  readonly ownKit?: readonly string[];
  /** Files that a project may have already. Its own are then left alone. */
  readonly unlessPresent?: readonly string[];
  readonly entry: string;
  /** The program that runs the entry. Without one, the entry is a module. */
  readonly interpreter?: string;
  /** The entry is a program that CMake builds. */
  readonly compiled?: boolean;
}

const STARTERS: Record<string, Starter> = {
  python: {
    kit: ['python/riptrm_kit.py', 'python/riptrm_pytest.py'],
    ownKit: ['own', 'pymanopt', 'geoopt', 'geomstats'].map((name) => `python/riptrm_${name}.py`),
    unlessPresent: ['starters/conftest.py', 'starters/test_port.py', 'python/example_solver.py'],
    entry: 'port.py',
    interpreter: process.platform === 'win32' ? 'python' : 'python3',
  },
  julia: { kit: ['julia/Riptrm'], unlessPresent: ['starters/test_port.jl'], entry: 'port.jl', interpreter: 'julia' },
  octave: { kit: ['octave/+riptrm'], entry: 'port.m', interpreter: 'octave-cli --no-history' },
  typescript: { kit: [], entry: 'subject.ts' },
  cpp: { kit: ['cpp/riptrm.hpp'], ownKit: ['starters/cpp/CMakeLists.txt'], entry: 'build/port', compiled: true },
};

/** Each file at or under `source`, with where it goes when `source` is copied to `target`. */
function copies(source: string, target: string): { path: string; text: string }[] {
  if (!statSync(source).isDirectory()) return [{ path: target, text: readFileSync(source, 'utf8') }];
  return readdirSync(source).flatMap((name) => copies(join(source, name), join(target, name)));
}

/** If the cause of a failure is anything but absence, writing will name it. */
const isTaken = (path: string): boolean => attempt(() => lstatSync(path)) !== undefined;

function init(language: string, folder: string, flags: { json?: string; force?: boolean; own?: boolean }): void {
  const { kit, ownKit = [], unlessPresent = [], entry, interpreter, compiled } = STARTERS[language];
  const absent = unlessPresent.filter((part) => !isTaken(join(folder, basename(part))));
  const files = [
    ...copies(packagePath('ports', 'starters', flags.own ? `${language}-own` : language), folder),
    ...[...kit, ...absent, ...(flags.own ? ownKit : [])].flatMap((part) =>
      copies(packagePath('ports', part), join(folder, basename(part))),
    ),
  ];
  const taken = files.find(({ path }) => isTaken(path));
  if (taken && !flags.force) {
    throw new InputError(taken.path, 'it exists already, so nothing was written. Name another folder, or add --force.');
  }
  const clashing = files.find(({ path }) => clashAt(path));
  if (clashing) throw new InputError(clashing.path, `${clashAt(clashing.path)}, so nothing was written`);
  for (const { path, text } of files) writeFile(path, text);

  const within = (name: string): string => shellWord(`${isAbsolute(folder) ? '' : `.${sep}`}${join(folder, name)}`);
  const port = interpreter ? `${interpreter} ${within(entry)}` : compiled && within(entry);
  const subject = port ? `--port ${shellWord(port)}` : `--module ${within(entry)}`;
  const build = compiled ? `cmake -S ${within('.')} -B ${within('build')} && cmake --build ${within('build')} && ` : '';
  const [paths, verify] = [files.map(({ path }) => path), `${build}riptrm verify ${subject}`];
  print(flags, inert(['Wrote', ...paths.map((path) => `  ${path}`), '', 'Check it with', `  ${verify}`].join('\n')));
  emitJson(flags, { format: 'riptrm-starter/1', files: paths, verify });
}

export const initCommand = (): Command =>
  plainCommand('init', 'write a program to put your code in, ready for verify', 'riptrm init python my-port')
    .addArgument(new Argument('<language>', 'the language of your code').choices(Object.keys(STARTERS)))
    .argument('[folder]', 'where to write it', '.')
    .option('--own', 'write an example of a new manifold and a function on it, not of a solver')
    .option('--force', 'overwrite files that exist')
    .action(init);
