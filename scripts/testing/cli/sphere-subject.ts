// A small subject for the tests of the commands. As a module, it takes its faults from the environment.
import { appendFileSync } from 'node:fs';
import type { Subject } from '../../../properties/subject/subject.ts';

const dot = (u: number[], v: number[]): number => u.reduce((sum, entry, k) => sum + entry * v[k], 0);
const along = (x: number[], t: number, v: number[]): number[] => x.map((entry, k) => entry + t * v[k]);

/** Breaks out of HTML, XML, Markdown and the terminal, if it is not kept as text. */
export const HOSTILE = '</title></pre>]]>"><img src=x onerror=alert(1)> ``` | [a](b) @all\n# forged\x1b[2J\0';

export function sphereSubject(...faults: string[]) {
  const has = (fault: string): boolean => faults.includes(fault);
  return {
    describe: () => ({
      protocol: 1,
      name: has('hostile') ? HOSTILE : 'small sphere',
      manifolds: ['euclidean', 'sphere'],
      steps: [],
      notes: has('hostile') ? [HOSTILE] : [],
    }),
    dimension({ manifold }) {
      if (has('hostile')) throw new Error(HOSTILE);
      if (has('exit')) process.exit(0);
      if (has('chatty')) process.stdout.write('no newline');
      const { n, p = 1 } = manifold as { n: number; p?: number };
      return manifold.kind === 'sphere' && !has('dimension') ? n - 1 : n * p;
    },
    inner: ({ u, v }) => dot(u, v) * (has('inner') ? 1.01 : 1),
    project({ manifold, x, a }) {
      while (has('hang'));
      return manifold.kind === 'sphere' && !has('project') ? along(a, -dot(x, a), x) : Float64Array.from(a);
    },
    retract({ manifold, x, v }) {
      const moved = along(x, has('retract') ? 1 + 0.1 * Math.hypot(...v) : 1, v);
      return manifold.kind === 'sphere' ? moved.map((entry) => entry / Math.hypot(...moved)) : moved;
    },
  } satisfies Subject;
}

const { FAULTS = '', PID_FILE } = process.env;
if (PID_FILE) appendFileSync(PID_FILE, `${process.pid}\n`);
export default sphereSubject(...FAULTS.split(','));
