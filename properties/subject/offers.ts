import { z } from 'zod';
import { METHOD_NAMES, type Description } from './subject.ts';

/** A method that a subject says it has: on one variant, or else on some. */
export const offerSchema = z.object({ name: z.string(), variant: z.string().optional() });

export type Offer = z.output<typeof offerSchema>;

/** The functions that it lists, and those without which an own manifold or function is not defined. */
export function offersOf({ methods = {}, ownManifolds = [], ownFunctions = [] }: Description): Offer[] {
  const listed = Object.values(methods).flat();
  return [
    ...METHOD_NAMES.filter((name) => listed.includes(name)).map((name) => ({ name })),
    ...ownManifolds.flatMap((own) => ['inner', 'project'].map((name) => ({ name, variant: own.name }))),
    ...ownFunctions.map((own) => ({ name: 'functionGradient', variant: own.name })),
  ];
}
