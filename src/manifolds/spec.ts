/** Any manifold but a product. A kind that `defineManifold` adds arrives in the same form, with its own sizes. */
export type FactorSpec =
  | { kind: 'euclidean'; n: number; p?: number }
  | Sized<'sphere' | 'symmetric' | 'skew' | 'positive' | 'hyperbolic' | 'rotations' | 'spd'>
  | Rectangular<'oblique' | 'stiefel' | 'grassmann'>
  | { kind: 'fixed-rank'; n: number; p: number; rank: number };

type Sized<Kind> = Kind extends string ? { kind: Kind; n: number } : never;
type Rectangular<Kind> = Kind extends string ? { kind: Kind; n: number; p: number } : never;

export type FactorKind = FactorSpec['kind'];
export type SpecOf<Kind extends FactorKind> = Extract<FactorSpec, { kind: Kind }>;
export type ManifoldSpec = FactorSpec | { kind: 'product'; factors: ManifoldSpec[] };
export type ManifoldKind = ManifoldSpec['kind'];
