import type { z } from 'zod';
import type { Verdict } from '../oracles/measure/verdict.ts';
import { Draw } from './cases/draw.ts';
import { arbitraryOf, type RecipeArbitrary } from './cases/recipe-arbitrary.ts';
import type { BadAnswer, CheckedSubject } from './subject/checked.ts';
import { secondOrderOnly, type Context } from './subject/context.ts';
import type { MethodName } from './subject/subject.ts';

export const GROUPS = ['geometry', 'step', 'barrier', 'iteration', 'convergence', 'solver', 'derivative'] as const;
export type LawId = `${(typeof GROUPS)[number]}/${string}`;

/** It trades time against power. `npm run calibrate -- power` measures what this many catch. */
export const DEFAULT_RUNS = 500;

/** The variant of a probe that depends on neither a manifold nor a step. */
export const ONLY_VARIANT = 'all';

/** For each class of cases, by name, whether a case is in it. As a method's type, a test may ask for less. */
export type Classes<Analysis> = Record<string, { test(analysis: Analysis): boolean }['test']>;

export const classesOf = <Analysis>(classes: Classes<Analysis> = {}, analysis: Analysis): string[] =>
  Object.keys(classes).filter((name) => classes[name](analysis));

/** A kind of case and the question put to a subject about it. Laws that share a probe share its answers. */
export interface Probe<Case = unknown, Answer = unknown, Analysis = unknown> {
  /** Part of every case's seed. */
  readonly name: string;
  /** The methods without which its laws are skipped. */
  readonly needs: readonly MethodName[];
  /** Its number of cases, as a share of `runs`: a trade of time against what `npm run calibrate -- power` catches. */
  readonly share: number;
  /** It measures the first of its methods by differences of the others. Its variants do not divide its share. */
  readonly byDifferences?: boolean;
  /** The part of its share that a variant gets. Default: equal parts. */
  partOf?(variant: string, context: Context): number;
  /** A law is left after this many failures on a variant. It is for whole runs, which are costly. */
  readonly mostFailures?: number;
  /** Set where a test ratio measures an error that grows towards a fault, so that a targeted search may follow it. */
  readonly isTargeted?: boolean;
  /** Whether it is only for manifolds with a second-order retraction. */
  readonly secondOrder?: boolean;
  /** Validates a case that is read back from a file. */
  readonly schema: z.ZodType<Case>;
  /** Whether a case that was made for another probe is also one of this probe's. Default: if it fits the schema. */
  admits?(testCase: Case): boolean;
  /** The manifold kinds or steps that are judged apart, so that a failure on one does not hide another. */
  variants(context: Context): readonly string[];
  /** A generator, or a list of stored cases that are each run once. */
  cases(variant: string, context: Context): RecipeArbitrary<Case> | readonly Case[];
  ask(testCase: Case, subject: CheckedSubject, context: Context): Promise<Answer>;
  /** Why an error in place of an answer is no fault in this case, if it is none. */
  excuse?(error: BadAnswer, testCase: NoInfer<Case>, context: Context): string | false;
  /** The work that its laws have in common. It never calls the subject. */
  analyse(testCase: Case, answer: Answer, context: Context): Analysis;
  /** What a reader needs in order to check a failure. Default: the case. */
  show?(analysis: Analysis, verdict: Verdict): unknown;
  /** The classes of which the report counts the cases: as a rule, the edges that the generator aims at. */
  readonly classes?: Classes<NoInfer<Analysis>>;
  /** Whether the case is well scaled, and at no special place. It may get no answer. Default: every case is. */
  isOrdinary?(analysis: Analysis): boolean;
}

export interface Law<Analysis = unknown> {
  /** Stays the same between releases. */
  readonly id: LawId;
  /** One sentence. */
  readonly statement: string;
  /** Where it comes from: a result of the paper by its number, anything else there by its name and section. */
  readonly source: string;
  readonly probe: Probe<unknown, unknown, Analysis>;
  /** An error or a malformed answer breaks one law of its probe: the one that says so here, or else the first. */
  readonly coversErrors?: boolean;
  /** The variants of the probe that it applies to. Default: all. */
  readonly variants?: readonly string[];
  /** For the catalogue: what it needs beyond its probe's methods. */
  readonly alsoNeeds?: readonly string[];
  /** Id prefixes of more basic laws, whose failure would explain one of this law. */
  readonly follows?: readonly string[];
  judge(analysis: Analysis): Verdict;
}

export const isWholeRun = ({ needs }: Probe): boolean => needs.includes('solve');

export const appliesTo = ({ variants }: Law, variant: string): boolean => variants?.includes(variant) ?? true;

export interface GeneratedProbe<Case, Answer, Analysis> extends Omit<Probe<Case, Answer, Analysis>, 'cases'> {
  draw(draw: Draw, variant: string, context: Context): Case;
}

/** A probe whose cases are drawn, to fit the subject's precision. */
export function probe<Case, Answer, Analysis>(given: GeneratedProbe<Case, Answer, Analysis>) {
  const seen = given.secondOrder ? secondOrderOnly : (context: Context) => context;
  const cases = (variant: string, context: Context, own = seen(context)) =>
    arbitraryOf((draw) => given.draw(draw, variant, own), context.accuracy);
  return { ...given, variants: (context) => given.variants(seen(context)), cases } as Probe<Case, Answer, Analysis>;
}

/** In the order of their definition. Read them from `LAWS`, which has loaded them all. */
export const DEFINED_LAWS: Law[] = [];

export function defineLaw<Analysis>(law: Law<Analysis>): Law<Analysis> {
  DEFINED_LAWS.push(law);
  return law;
}
