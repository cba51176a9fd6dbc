import { z } from 'zod';
import { STEP_NAMES, type SolverOptions } from '../riptrm/options.ts';

const positive = z.number().positive();
const fraction = positive.lt(1);

export const optionsSchema = z.object({
  step: z.enum(STEP_NAMES),
  secondOrder: z.boolean(),
  tolerance: z.number().nonnegative(),
  maxIterations: z.int().nonnegative(),
  mu0: positive,
  muFactor: positive,
  muPower: positive,
  radius0: positive,
  minRadius0: z.number().nonnegative(),
  maxRadius: positive,
  acceptRatio: z.number().nonnegative().lt(1),
  shrinkFactor: fraction,
  clipLower: positive.max(1),
  clipUpper: positive,
  gradientForcing: positive,
  complementarityForcing: positive,
  curvatureForcing: positive,
}) satisfies z.ZodType<SolverOptions>;
