// Why a surviving mutant is still a correct solver. These reasons are model-labelled, from reading each mutant.
import type { Mutant } from './sandbox.ts';

const EQUALITY = 'differs only at exact equality, where both branches are right';
const SAME = 'gives the same answers to every valid request';
const VARIANT = 'is another correct solver';
const DECLINES = 'declines an optional method, which the report lists';

/** The file's name, and the original code or, after `=>`, the replacement. */
const REASONS: [reason: string, file: RegExp, change: RegExp][] = [
  // Points off the manifold, kinds used as labels, the default radius, and another basis.
  [SAME, /fixed-rank|positive|rotations|spd/, /> 0\)? =>|^'\w+' =>/],
  [SAME, /oblique|product/, /^'\w+' =>|typicalDistance/],
  [SAME, /manifold\.ts|sphere/, /^space\.basis =>|^x\[0\] < 0|^-norm\(x\)/],
  [DECLINES, /product/, /=> \(\) => undefined$/],
  // Checks of the start, defaults of parts that the subject passes, and code that only polishing calls.
  [SAME, /riptrm/, /start|^\(g, i\)|^g > 0|^y\[i\] > 0|^y\.length|^bad|^parts\.|typicalDistance|^observe/],
  [SAME, /iterate/, /unitVector|^!weights|^\(v\) => convert\(ehess\(v\), v\)/],
  // Labels that no answer shows, shortcuts, and the two forms of one root.
  [
    SAME,
    /inner-iteration|stopping/,
    /^'(infeasible|reject|accept|positivity|gradient|complementarity)' =>|candidate\.y\[i\]|^g\[i\] > 0/,
  ],
  [SAME, /conjugate-gradients/, /^(true|false) =>|^dp > 0|^root - dp|reach \+|^\[Math\.sqrt|^i < d/],
  [SAME, /eigen\.ts/, /values\[0\] < 0/],
  [SAME, /exact\.ts/, /MAX_NEWTON_STEPS|EPSILON|^k\+\+/],
  // CG stops later, the preconditioner is off or worse, the hybrid takes the exact step at other times.
  // A preconditioned step is kept only if it is solved and matches the Cauchy point, so mutants of those tests are not excused.
  [VARIANT, /preconditioner/, /./],
  [VARIANT, /barrier/, /^mu \/ 2|Preconditioner/],
  [
    VARIANT,
    /truncated-cg/,
    /SMALL|PATIENCE|^newton|^!precondition|preconditioner|^square <= targetSquare (=> false|\|\|)|^count >= dimension/,
  ],
  [VARIANT, /conjugate-gradients/, /^count\+\+|^residualSquare > 0/],
  [VARIANT, /inner-iteration/, /curvatureFailed|^false => true|^outcome === 'curvature'/],
  // Less regularisation, or another idea of which eigenvalues are noise.
  [VARIANT, /inner-iteration/, /Math\.abs\(currentMerit\)/],
  [VARIANT, /exact\.ts|model\.ts/, /noise|values\.length/],
];

const withoutEquality = (code: string): string => code.replace(/([<>])=/g, '$1').replace(/[()]/g, '');

export function whyHarmless({ file, original, replacement }: Mutant): string | undefined {
  if (withoutEquality(original) === withoutEquality(replacement)) return EQUALITY;
  const name = file.slice(file.lastIndexOf('/') + 1);
  return REASONS.find(([, inFile, change]) => inFile.test(name) && change.test(`${original} => ${replacement}`))?.[0];
}
