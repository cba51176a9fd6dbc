// Ways to give a sound method one slip.
import { scale, type Vector } from '../../../../src/linalg/vector.ts';
import type { Method, Result, Smooth, Task } from '../method.ts';

/** Each call makes a new copy, with no memory of earlier solves. */
export type Slips = Record<string, () => Method>;

export const around = (method: Method, solve: (task: Task, inner: Method['solve']) => Result): Method => ({
  ...method,
  solve: (task) => solve(task, method.solve),
});

/** It solves another task than it was given. */
export const before = (method: Method, change: (task: Task) => Partial<Task>): Method =>
  around(method, (task, solve) => solve({ ...task, ...change(task) }));

/** It reports another result than it found. */
export const after = (method: Method, change: (result: Result, task: Task) => Partial<Result>): Method =>
  around(method, (task, solve) => {
    const result = solve(task);
    return { ...result, ...change(result, task) };
  });

export const renaming = (method: Method, from: Result['status'], to: Result['status']): Method =>
  after(method, ({ status }) => ({ status: status === from ? to : status }));

/** It ends at the start, with this status, on the tasks that its check of the input picks out. */
export const ending = (method: Method, status: Result['status'], when: (task: Task) => boolean): Method =>
  around(method, (task, solve) => (when(task) ? { status, x: task.x } : solve(task)));

export const multipliers = (method: Method, change: (y: Vector, task: Task) => Vector): Method =>
  after(method, ({ y }, task) => ({ y: y && change(y, task) }));

export const scaled = (f: Smooth, factor: number): Smooth => ({
  ...f,
  value: (x) => factor * f.value(x),
  gradient: (x) => scale(factor, f.gradient(x)),
  hessian: (x) => scale(factor, f.hessian(x)),
});
