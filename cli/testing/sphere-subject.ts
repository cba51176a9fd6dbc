// A small subject for the tests of the commands. The environment variable FAULTS lists how it misbehaves.
import { appendFileSync } from 'node:fs';
import type { Subject } from '../../properties/subject.ts';

const { FAULTS = '', SUBJECT_NAME = 'small sphere', PID_FILE } = process.env;
const has = (fault: string): boolean => FAULTS.split(',').includes(fault);
const dot = (u: number[], v: number[]): number => u.reduce((sum, entry, k) => sum + entry * v[k], 0);
const along = (x: number[], t: number, v: number[]): number[] => x.map((entry, k) => entry + t * v[k]);

if (PID_FILE) appendFileSync(PID_FILE, `${process.pid}\n`);

export default {
  describe: () => ({
    protocol: 1,
    name: SUBJECT_NAME,
    manifolds: ['euclidean', 'sphere'],
    steps: [],
    notes: has('hostile') ? [SUBJECT_NAME] : [],
  }),
  dimension({ manifold }) {
    if (has('hostile')) throw new Error(SUBJECT_NAME);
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
