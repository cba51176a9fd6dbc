// A name that the suite does not know would leave its laws skipped without a word.
import { OWN_RULES, PORT_STEPS } from '../../src/formats/declared.ts';
import { likelyMeant, quoted } from '../../src/formats/spelling.ts';
import { knownKinds } from '../../src/registry/index.ts';
import { descriptionSchema, ownFunctionSchema, ownManifoldSchema } from './description.ts';
import { ACCEPTS, PROMISES } from './solver.ts';
import { METHOD_NAMES, METHODS, type Description } from './subject.ts';

/** What other libraries call the same things. */
const SYNONYMS: Record<string, RegExp> = {
  hyperbolic: /lorentz|hyperboloid/i,
  rotations: /^so\(?[\dn]*\)?$|special.?orthogonal/i,
  spd: /positive.?definite/i,
  sphere: /sphere/i,
  tcg: /cg|steihaug|conjugate/i,
  other: /dogleg|subspace/i,
  radius: /accept|ratio/i,
  gradient: /rgrad|riemannian.?gradient/i,
  hessian: /rhess|riemannian.?hessian/i,
  project: /^proj|to.?tangent/i,
  inner: /^inner.?prod/i,
  exp: /^exp(.?map|onential)$/i,
  log: /^log(.?map|arithm)$/i,
  transport: /transp(?!ose)/i,
  inverseRetract: /inv.*retr/i,
};

function nearest(name: string, known: readonly string[]): string | undefined {
  const lower = name.toLowerCase();
  const isRelated = (other: string): boolean =>
    lower.length >= 3 && (other.startsWith(lower) || lower.startsWith(other));
  return likelyMeant(name, known) ?? known.find((other) => SYNONYMS[other]?.test(name)) ?? known.find(isRelated);
}

/** Whether the name is surely a slip for the known one. */
type SlipTest = (name: string, meant: string) => boolean;

const always: SlipTest = () => true;
/** Such a name only leaves the subject held to more. */
const never: SlipTest = () => false;
/** Later releases add fields, so only a typing error counts. */
const mistyped: SlipTest = (name, meant) => likelyMeant(name, [meant]) !== undefined;
/** Helpers such as `expm`, `logger` and `solver` begin with the shortest names. */
const unlessHelper: SlipTest = (name, meant) =>
  !(meant.length <= 'solve'.length && name.startsWith(meant)) || SYNONYMS[meant]?.test(name) === true;

type Names = readonly string[];

function unknownAmong(place: string, names: Names, known: Names, test: SlipTest) {
  return names.flatMap((name) => {
    if (known.includes(name)) return [];
    const meant = nearest(name, known);
    const hint = meant === undefined ? `It knows ${known.join(', ')}.` : `Did you mean "${meant}"?`;
    const warning = `The suite does not know ${quoted(name)} in ${place}, and ignores it. ${hint}`;
    return { name, warning, isSlip: meant !== undefined && test(name, meant) };
  });
}

/** A class has helpers of its own, so a function is named only if it looks like one that is missing. */
function misspeltMethods(owner: string, names: readonly string[]) {
  const missing = METHOD_NAMES.filter((method) => !names.includes(method));
  const unknown = names.filter((name) => !Object.hasOwn(METHODS, name) && nearest(name, missing));
  return unknownAmong(`the functions of ${owner}`, unknown, missing, unlessHelper);
}

/** Each name in a description that the suite does not know. A slip leaves the subject offering what is not judged. */
export function unknownNames(description: Description) {
  const { manifolds, steps, ownRules = [], firstOrderRetractions = [], methods = {} } = description;
  const { ownManifolds = [], ownFunctions = [], accepts = [], promises = [] } = description;
  const ownNames = ownManifolds.map(({ name }) => name);
  const unknownFields = (place: string, given: object, { shape }: { shape: object }) =>
    unknownAmong(place, Object.keys(given), Object.keys(shape), mistyped);
  return [
    ...unknownFields('the answer to describe', description, descriptionSchema),
    ...unknownAmong('"manifolds"', manifolds, knownKinds(), always),
    ...unknownAmong('"steps"', steps, PORT_STEPS, always),
    ...unknownAmong('"accepts"', accepts, ACCEPTS, always),
    ...unknownAmong('"promises"', promises, PROMISES, always),
    ...unknownAmong('"ownRules"', ownRules, OWN_RULES, never),
    ...unknownAmong('"firstOrderRetractions"', firstOrderRetractions, [...knownKinds(), ...ownNames], never),
    ...ownManifolds.flatMap((own, k) => unknownFields(`"ownManifolds[${k}]"`, own, ownManifoldSchema)),
    ...ownFunctions.flatMap((own, k) => unknownFields(`"ownFunctions[${k}]"`, own, ownFunctionSchema)),
    ...Object.entries(methods).flatMap(([owner, names]) => misspeltMethods(owner, names)),
  ];
}
