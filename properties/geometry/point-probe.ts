import type { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { maxAbs } from '../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf } from '../../src/registry/index.ts';
import { familyOf, type Context } from '../subject/context.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import type { Draw } from '../cases/draw.ts';
import { drawManifold, drawScaledPoint, drawTangent, type Length } from './cases.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { probe } from '../law.ts';
import type { MethodName } from '../subject/subject.ts';

const ROOM = 5;

export interface AtPoint {
  manifold: ManifoldSpec;
  x: number[];
}

export interface Draft extends AtPoint {
  readonly draw: Draw;
  tangent(name: string, length: Length): number[];
}

export type PointAnalysis<Case, Answer> = Case & { frame: Frame; answer: Answer; accuracy: number };

interface PointProbe<Extra, Answer> {
  readonly name: string;
  readonly needs: readonly MethodName[];
  readonly share: number;
  readonly schema: z.ZodType<AtPoint & Extra>;
  /** Default: every kind that the subject declares. */
  kinds?(context: Context): readonly ManifoldKind[];
  /** The rest of the case. */
  complete(draft: Draft): Extra;
  ask(testCase: AtPoint & Extra, subject: CheckedSubject): Promise<Answer>;
  show?(analysis: PointAnalysis<AtPoint & Extra, Answer>): unknown;
  readonly classes?: Record<string, (analysis: PointAnalysis<AtPoint & Extra, Answer>) => boolean>;
}

const POINT_CLASSES: Record<string, (testCase: AtPoint) => boolean> = {
  'n = p': ({ manifold }) => factorsOf(manifold).some(({ spec }) => spec.kind === 'stiefel' && spec.n === spec.p),
  'nested product': ({ manifold }) =>
    manifold.kind === 'product' && manifold.factors.some(({ kind }) => kind === 'product'),
  'point of scale 1e-6 or less': ({ x }) => maxAbs(x) > 0 && maxAbs(x) <= 1e-6,
  'point of scale 1e6 or more': ({ x }) => maxAbs(x) >= 1e6,
};

/** The names of the classes that a case falls in. */
export const classesOf = <Analysis>(
  tests: Record<string, (analysis: Analysis) => boolean>,
  analysis: Analysis,
): string[] => Object.keys(tests).filter((name) => tests[name](analysis));

/** A probe whose cases are a generated manifold, a point on it, and whatever `complete` adds. */
export function pointProbe<Extra, Answer>({
  kinds = (context) => context.kinds,
  complete,
  classes,
  ...rest
}: PointProbe<Extra, Answer>) {
  const tests = { ...POINT_CLASSES, ...classes };
  return probe<AtPoint & Extra, Answer, PointAnalysis<AtPoint & Extra, Answer>>({
    ...rest,
    variants: kinds,
    cases: (variant, context) =>
      arbitraryOf((draw) => {
        const manifold = drawManifold(draw, familyOf(variant, kinds(context)), ROOM);
        const x = drawScaledPoint(draw, manifold);
        const tangent = (name: string, length: Length) => drawTangent(draw, name, new Geometry(manifold), x, length);
        return { manifold, x, ...complete({ draw, manifold, x, tangent }) };
      }),
    analyse: (testCase, answer, { accuracy }) => {
      return { ...testCase, frame: new Frame(new Geometry(testCase.manifold), testCase.x), answer, accuracy };
    },
    classes: Object.keys(tests),
    classify: (analysis) => classesOf(tests, analysis),
  });
}
