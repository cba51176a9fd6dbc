import type { Solver } from '../../../../properties/subject/subject.ts';
import { subjectOf } from '../subject.ts';
import { augmentedLagrangian } from './augmented-lagrangian.ts';
import { interiorPoint } from './interior-point.ts';
import { logBarrier } from './log-barrier.ts';
import { projectedBfgs, projectedNewton } from './projected.ts';
import { sqp } from './sqp.ts';

/** They claim nothing false, solve well-conditioned convex problems, and otherwise may give up. */
export const SOUND_SOLVERS: readonly { name: string; subject: Solver }[] = [
  augmentedLagrangian(),
  sqp(),
  interiorPoint(),
  logBarrier(),
  projectedBfgs(),
  projectedNewton(),
].map((method) => ({ name: method.name, subject: subjectOf(method) }));
