import { z } from 'zod';

const side = z.int().min(1);
const sized = <Kind extends string>(kind: Kind) => z.object({ kind: z.literal(kind), n: side });
const tall = <Kind extends string>(kind: Kind) =>
  sized(kind)
    .extend({ p: side })
    .refine(({ n, p }) => p <= n, { path: ['p'], message: 'must not exceed n' });

const factorSchemas = [
  sized('euclidean').extend({ p: side.optional() }),
  sized('sphere'),
  sized('symmetric'),
  sized('skew'),
  sized('positive'),
  sized('hyperbolic'),
  sized('oblique').extend({ p: side }),
  tall('stiefel'),
  tall('grassmann'),
  sized('rotations'),
  sized('spd'),
  sized('fixed-rank')
    .extend({ p: side, rank: side })
    .refine(({ n, p, rank }) => rank <= Math.min(n, p), { path: ['rank'], message: 'must not exceed n or p' }),
] as const;

/** Any manifold but a product. */
export type FactorSpec = z.output<(typeof factorSchemas)[number]>;
export type FactorKind = FactorSpec['kind'];
export type SpecOf<Kind extends FactorKind> = Extract<FactorSpec, { kind: Kind }>;
export type ManifoldSpec = FactorSpec | { kind: 'product'; factors: ManifoldSpec[] };
export type ManifoldKind = ManifoldSpec['kind'];

/** Simplest first. */
export const MANIFOLD_KINDS: readonly ManifoldKind[] = [
  ...factorSchemas.map((schema) => schema.shape.kind.value),
  'product',
];

export const manifoldSchema: z.ZodType<ManifoldSpec> = z.discriminatedUnion(
  'kind',
  [...factorSchemas, z.object({ kind: z.literal('product'), factors: z.array(z.lazy(() => manifoldSchema)).min(1) })],
  { error: `expected a manifold whose kind is one of ${MANIFOLD_KINDS.join(', ')}` },
);

/** The rows and columns of a point. */
export function shapeOf(spec: FactorSpec): [rows: number, columns: number] {
  switch (spec.kind) {
    case 'sphere':
    case 'positive':
      return [spec.n, 1];
    case 'hyperbolic':
      return [spec.n + 1, 1];
    case 'symmetric':
    case 'skew':
    case 'spd':
    case 'rotations':
      return [spec.n, spec.n];
    default:
      return [spec.n, spec.p ?? 1];
  }
}

/** The number of flat coordinates of a point. */
export function ambientSize(spec: ManifoldSpec): number {
  if (spec.kind === 'product') return spec.factors.reduce((total, factor) => total + ambientSize(factor), 0);
  const [rows, columns] = shapeOf(spec);
  return rows * columns;
}

/** A factor, and where its coordinates lie in a flat point. */
export interface PlacedFactor {
  readonly spec: FactorSpec;
  readonly offset: number;
  readonly size: number;
}

/** The factors in order, with nested products flattened. */
export function factorsOf(manifold: ManifoldSpec): PlacedFactor[] {
  const flatten = (spec: ManifoldSpec): FactorSpec[] =>
    spec.kind === 'product' ? spec.factors.flatMap(flatten) : [spec];
  let end = 0;
  return flatten(manifold).map((spec) => {
    const size = ambientSize(spec);
    end += size;
    return { spec, offset: end - size, size };
  });
}

/** For people: `sphere(3) × spd(2)`. */
export function manifoldName(spec: ManifoldSpec): string {
  if (spec.kind === 'product') {
    const names = spec.factors.map((factor) =>
      factor.kind === 'product' ? `(${manifoldName(factor)})` : manifoldName(factor),
    );
    return names.join(' × ');
  }
  const sizes = [spec.n, 'p' in spec ? spec.p : undefined, 'rank' in spec ? `rank ${spec.rank}` : undefined];
  return `${spec.kind}(${sizes.filter((size) => size !== undefined).join(', ')})`;
}

/** Its own kind, and those of its factors. */
export const kindsIn = (manifold: ManifoldSpec): ManifoldKind[] => [
  ...new Set([manifold.kind, ...factorsOf(manifold).map(({ spec }) => spec.kind)]),
];
