// What a user waits for: each command, and `verify` through each way of calling it, in a project that has the package.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { python } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { emptyProject, type Project } from '../package/project.ts';
import { markdownTable, rounded } from './markdown.ts';

/** An obstacle problem: a string that is pulled down onto a floor. Its size sets the input's. */
const obstacle = (n: number): string =>
  JSON.stringify({
    format: 'riptrm-problem/1',
    manifold: { kind: 'euclidean', n },
    data: { a: Array.from({ length: n }, (_, k) => Math.sin(k / 3) + Math.cos(k ** 2)) },
    objective: 'sum(cosh(x - a)) + sumsq(diff(x))',
    constraints: ['x >= 0'],
  });

const SIZES = [10, 300, 10_000];

const LIBRARY = `import { readFileSync } from 'node:fs';
import { certify } from 'riptrm/oracles';
import { compileProblem, solve } from 'riptrm';
const problem = compileProblem(JSON.parse(readFileSync('problem.json', 'utf8')));
certify(problem, await solve(problem));
`;

const ON_A_PROBLEM = {
  '`solve`, with its certificate': 'riptrm solve problem.json --json answer.json',
  '`solve` and `certify` from the library': 'node library.js',
  '`solve --trace`': 'riptrm solve problem.json --json answer.json --trace run.jsonl',
  '`certify`': 'riptrm certify problem.json answer.json',
  '`audit`': 'riptrm audit run.jsonl',
  '`compare`, with one solver': 'riptrm compare problem.json --solver riptrm-tcg',
  '`falsify --problem`': 'riptrm falsify --problem problem.json',
};

/** What prepares each, which is not timed, and then what is. */
const ON_A_SOLVER: Record<string, [prepare: string, timed: string]> = {
  '`list`': ['', 'riptrm list'],
  '`falsify licq`': ['', 'riptrm falsify licq'],
  '`replay`': ['', 'riptrm replay node_modules/riptrm/fixtures/counterexamples/licq.json'],
  '`experiment nonnegative-pca`': ['', 'riptrm experiment nonnegative-pca'],
  '`compare`': ['', 'riptrm compare'],
  '`verify` of the built-in solver': ['', 'riptrm verify --json report.json'],
  '`merge`': ['', 'riptrm merge report.json'],
  '`verify` of the TypeScript starter': ['riptrm init typescript ts', 'riptrm verify --module ./ts/subject.ts'],
  'The same in Vitest': ['', 'vitest run ts'],
  '`verify` of the Python starter': ['riptrm init python py', `riptrm verify --port "${python()} py/port.py"`],
  'The same in pytest': ['', `${python()} -m pytest -q py`],
  '`verify` of the C++ starter': [
    'riptrm init cpp cpp && cmake -S cpp -B cpp/build && cmake --build cpp/build',
    'riptrm verify --port cpp/build/port',
  ],
  '`verify` of the Octave starter': ['riptrm init octave m', 'riptrm verify --port "octave-cli --no-history m/port.m"'],
  '`verify` of the Julia starter': ['riptrm init julia jl', 'riptrm verify --port "julia jl/port.jl"'],
};

function seconds(project: Project, command: string): string {
  const began = performance.now();
  const { status } = project.run(command);
  // 1 is a verdict too: a replayed counterexample still fails.
  return status === 0 || status === 1 ? rounded((performance.now() - began) / 1000) : `exit status ${status}`;
}

export function benchInterfaces(): string {
  const folder = mkdtempSync(join(tmpdir(), 'riptrm-bench-'));
  try {
    const project = emptyProject(folder);
    const links = { riptrm: '.', '.bin/riptrm': 'dist/cli/main.js', vitest: 'node_modules/vitest' };
    mkdirSync(join(folder, 'node_modules', '.bin'), { recursive: true });
    for (const [name, source] of Object.entries({ ...links, '.bin/vitest': 'node_modules/.bin/vitest' }))
      symlinkSync(packagePath(source), join(folder, 'node_modules', name));
    project.write('library.js', LIBRARY);
    const columns = SIZES.map((n) => {
      project.write('problem.json', obstacle(n));
      return Object.values(ON_A_PROBLEM).map((command) => seconds(project, command));
    });
    const onSolvers = Object.entries(ON_A_SOLVER).map(([name, [prepare, timed]]) => {
      if (prepare) project.run(prepare);
      return [name, seconds(project, timed)];
    });
    return [
      markdownTable(
        ['seconds, by coordinates', ...SIZES.map(String)],
        Object.keys(ON_A_PROBLEM).map((name, row) => [name, ...columns.map((column) => column[row])]),
      ),
      markdownTable(['at the defaults', 'seconds'], onSolvers),
    ].join('\n\n');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
