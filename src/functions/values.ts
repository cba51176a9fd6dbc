import { concatenate, type Vector } from '../linalg/vector.ts';
import type { Evaluation } from '../riptrm/problem.ts';

/** f, and then each g_i. */
export const valuesIn = ({ objective, constraints }: Evaluation): Vector => concatenate([[objective], constraints]);
