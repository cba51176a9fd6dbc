// The answer to `describe`. A field that is added here is checked, typed, known by name, and in every `Context`.
import { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { isRecord } from '../../src/formats/strict.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { ambientSize, factorsOf, type PlacedFactor } from '../../src/registry/index.ts';
import { Draw } from '../cases/draw.ts';
import { requirePoint } from '../cases/schemas.ts';
import { drawPoint } from '../geometry/cases.ts';

/** Fields that are not known are kept, so that a slip in one can be pointed out. The type does not admit them. */
const record = <Shape extends z.ZodRawShape>(shape: Shape) => z.looseObject(shape) as unknown as z.ZodObject<Shape>;
const optional = <Schema extends z.ZodType>(schema: Schema) =>
  z.preprocess((value) => value ?? undefined, schema.optional());

/** MATLAB and Octave write a list of one item as the item. */
const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value) => (isRecord(value) ? [value] : value), z.array(item).readonly());
const names = z.preprocess((value) => [value ?? []].flat(), z.array(z.string()).readonly());
const name = z.string().min(1, 'must not be empty');

const point = z.preprocess(
  (value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value),
  z.array(z.number(), 'expected a point, as a flat array of numbers').min(1, 'a point needs a coordinate').readonly(),
);
/** They write one point of one number as that number. */
const points = z.preprocess(
  (value) => ([value].flat().length === 1 && typeof [value].flat()[0] === 'number' ? [[value].flat()] : value),
  z.array(point).min(1, { error: 'expected one point or more', abort: true }).readonly(),
);

const ownSpec = z.object({ kind: z.literal('own'), name });

/** Not a union, whose message would name no field. */
export const anyManifoldSchema = z.unknown().transform((value, context) => {
  const parsed = (isRecord(value) && value.kind === 'own' ? ownSpec : manifoldSchema).safeParse(value);
  for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue, continue: false });
  return parsed.data as ManifoldSpec | z.output<typeof ownSpec>;
});

export const ownManifoldSchema = record({
  name,
  /** Flat arrays, simplest first. */
  points,
  /** Operations are defined within twice this distance of the points, and geodesics this long are shortest. Default 1. */
  reach: optional(z.number().positive()),
  /** Points are representatives, and `project` gives the horizontal space. */
  quotient: optional(z.boolean()),
  /** Whether `solve` is sent problems on it. Default: if the subject declares `accepts`, or no known kind. */
  solved: optional(z.boolean()),
});

export const ownFunctionSchema = record({
  name,
  manifold: anyManifoldSchema,
  /** It is judged near these. Default: anywhere, or near an own manifold's points. */
  points: optional(points),
});

/** A limit on cost: the oracles are dense, and build a basis for each of thousands of cases. */
const LARGEST_INSTANCE = 256;

const hasDimension = ({ spec }: PlacedFactor): boolean =>
  new Frame(new Geometry(spec), drawPoint(new Draw(), spec, 'mild')).dimension > 0;

const instance = manifoldSchema
  .refine((spec) => ambientSize(spec) <= LARGEST_INSTANCE, {
    abort: true,
    message: `has more than ${LARGEST_INSTANCE} coordinates`,
  })
  .refine((spec) => factorsOf(spec).every(hasDimension), 'has a factor of dimension 0');

const fields = record({
  protocol: z.literal(1),
  name: z.string().default('unnamed port'),
  /** The kinds of manifold that it handles. A name that the suite does not know gets a warning. */
  manifolds: names.default([]),
  /** The steps that it handles, in `step` and in `solve`. */
  steps: names.default([]),
  /** Any of "dual", "radius", "stopping", "barrier" and "eigen": rules that are held only to what convergence needs. */
  ownRules: names.optional(),
  /** False for a solver that takes none. Its records may then have a `mu` of 0. */
  constraints: optional(z.boolean()),
  /** Any of "equalities", "bounds", "anyStart" and "callbacks". With it, even empty, `solve` is held to `solver/`. */
  accepts: optional(names),
  /** Any of "withinBounds", "feasible", "secondOrder" and "superlinear". */
  promises: optional(names),
  /** False for a solver that takes only equalities or bounds. */
  inequalities: optional(z.boolean()),
  /** For a slow solver: the share of the usual cases that `solver/` sends it. */
  solverShare: optional(z.number().positive().lt(1)),
  /** In seconds, for a port that compiles on first use. The command's flags take precedence. */
  timeouts: optional(record({ request: optional(z.number().positive()), solve: optional(z.number().positive()) })),
  /** Whether `step` with the solver `tcg` may be sent a preconditioner `P`. */
  preconditioned: optional(z.boolean()),
  /** The kinds whose retraction is held to first order only. */
  firstOrderRetractions: names.optional(),
  /** The relative error allowed beyond rounding. Default 1e-10, or 1e-6 in single precision. */
  accuracy: optional(z.number().nonnegative().lt(1)),
  /** What it does differently by design, for the report. */
  notes: names.optional(),
  /** The floating point that it computes in. Default double. */
  precision: optional(z.enum(['double', 'single'])),
  /** The only manifolds that it can be sent, where it is written for fixed sizes. */
  instances: optional(listOf(instance)),
  /** For each kind, the names of the functions that a kit was given, so that none is left unjudged. */
  methods: z.record(z.string(), names).optional().catch(undefined),
  ownManifolds: optional(listOf(ownManifoldSchema)),
  ownFunctions: optional(listOf(ownFunctionSchema)),
});

export type Description = z.output<typeof fields>;
/** A manifold for which the suite knows no formula. Requests name it as `{ kind: 'own', name }`. */
export type OwnManifold = z.output<typeof ownManifoldSchema>;
/** A function whose Riemannian derivatives are to be judged. */
export type OwnFunction = z.output<typeof ownFunctionSchema>;

/** Each name stands for one thing, and each point fits its manifold. */
function requireOwnNames({ manifolds, ownManifolds = [], ownFunctions = [] }: Description, context: z.RefinementCtx) {
  const refuse = (message: string, ...path: (string | number)[]) => context.addIssue({ code: 'custom', path, message });
  function requireSize(list: OwnManifold['points'], { points: [{ length }] }: OwnManifold, ...path: [string, number]) {
    const k = list.findIndex((x) => x.length !== length);
    if (k >= 0) refuse(`has ${list[k].length} numbers, not ${length}`, ...path, 'points', k);
  }
  for (const [field, list] of Object.entries({ ownManifolds, ownFunctions })) {
    const k = list.findIndex((own, i) => list.findIndex((other) => other.name === own.name) < i);
    if (k >= 0) refuse(`${quoted(list[k].name)} is declared twice`, field, k, 'name');
  }
  ownManifolds.forEach((own, k) => {
    if (manifolds.includes(own.name)) refuse(`${quoted(own.name)} is also in "manifolds"`, 'ownManifolds', k, 'name');
    requireSize(own.points, own, 'ownManifolds', k);
  });
  ownFunctions.forEach(({ manifold, points = [] }, k) => {
    if (manifold.kind !== 'own')
      return points.forEach((x, i) => requirePoint(context, manifold, [...x], ['ownFunctions', k, 'points', i]));
    const own = ownManifolds.find((other) => other.name === manifold.name);
    if (own) requireSize(points, own, 'ownFunctions', k);
    else refuse(`${quoted(manifold.name)} is not in "ownManifolds"`, 'ownFunctions', k, 'manifold', 'name');
  });
}

export const descriptionSchema = fields.superRefine(requireOwnNames);
