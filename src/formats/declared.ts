// How a solver may say that it is not line for line RIPTRM.
import { z } from 'zod';
import { STEP_NAMES, type StepName } from '../riptrm/options.ts';
import { optionsSchema } from './options.ts';

export const OWN_RULES = ['dual', 'radius', 'stopping', 'barrier', 'eigen'] as const;
export type OwnRule = (typeof OWN_RULES)[number];

export interface Declared {
  /** The rules that are held only to what convergence needs. */
  readonly ownRules: readonly OwnRule[];
  /** False for a solver that takes none, and so has neither μ nor y. */
  readonly constraints: boolean;
}

export const AS_RIPTRM: Declared = { ownRules: [], constraints: true };

/** Names that are not known are left out. */
export const declaredIn = (given: { ownRules?: readonly string[]; constraints?: boolean }): Declared => ({
  ownRules: OWN_RULES.filter((rule) => given.ownRules?.includes(rule)),
  constraints: given.constraints ?? true,
});

export const declaredShape = {
  // MATLAB and Octave users write a list of one name as the name.
  ownRules: z
    .preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(z.enum(OWN_RULES)))
    .optional(),
  constraints: z.boolean().optional(),
};

/**
 * Any step with the Cauchy decrease. It is sent only to a subject that declares it, and stays out of the type `StepName`
 * so that `STEPS[options.step]` compiles for those that do not.
 */
export const OTHER_STEP = 'other' as StepName;
export const PORT_STEPS = [...STEP_NAMES, OTHER_STEP];

export const portStepSchema = z.enum(PORT_STEPS);
export const portOptionsSchema = optionsSchema.extend({ step: portStepSchema });
