import { z } from 'zod';
import { clipped, clippingsOf, type Clipping } from '../../oracles/barrier/clipping.ts';
import { toleranceFor } from '../../oracles/measure/tolerance.ts';
import { optionsSchema } from '../../src/formats/options.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { areModest, tidyNumber } from '../cases/round.ts';
import { positive, vector } from '../cases/schemas.ts';
import { ONLY_VARIANT, probe } from '../law.ts';
import type { Requests } from '../subject/subject.ts';

const MAGNITUDES = [1, 2, 0.5, 10, 0.1, 100, 0.01];

/** Mostly round numbers near 1, among which each term of each bound comes to decide. */
const drawSize = (draw: Draw, name: string): number =>
  draw.pick(`${name} varies`, [false, false, false, true]) ? draw.scale(`${name} scale`) : draw.pick(name, MAGNITUDES);

function drawClipCase(draw: Draw): Requests['clip'] {
  const entries = Array.from({ length: 1 + draw.size('constraints', 4) }, (_, i) => {
    const own = draw.within(i);
    const [y, g] = [drawSize(own, 'y'), drawSize(own, 'g')];
    return { y, g, dy: tidyNumber(own.pick('dy', [0, -1, 1, -2, 10, -0.4, -0.95, 1e3, 1e12, 1e25]) * y) };
  });
  const clipLower = draw.pick('clipLower', [0.5, 0.1, 0.9]);
  const clipUpper = draw.pick('clipUpper', [1e20, 2, 1.5, 10, 100]);
  return {
    y: entries.map(({ y }) => y),
    dy: entries.map(({ dy }) => dy),
    g: entries.map(({ g }) => g),
    mu: drawSize(draw, 'mu'),
    options: completeOptions({ step: 'tcg', clipLower, clipUpper }, 1),
  };
}

const TERMS = ['y + dy', 'clipLower', 'clipLower·y', 'clipLower·μ/g', 'clipUpper', 'y', 'clipUpper/μ', 'clipUpper/g'];

const clipsTo = (term: string) => (analysis: { clippings: Clipping[] }) =>
  analysis.clippings.some((clipping) => clipped(clipping)[0] === term);

export const clipProbe = probe({
  name: 'clip',
  needs: ['clip'],
  share: 1,
  schema: z
    .object({ y: z.array(positive), dy: vector, g: z.array(positive), mu: positive, options: optionsSchema })
    .refine(({ y, dy, g }) => dy.length === y.length && g.length === y.length, 'y, dy and g must be equally long'),
  variants: () => [ONLY_VARIANT],
  draw: drawClipCase,
  ask: (testCase, subject) => subject.clip(testCase),
  analyse({ y, dy, g, mu, options }, answer, { accuracy }) {
    const [{ relative }, clippings] = [toleranceFor(accuracy, 1), clippingsOf({ y, dy, g, mu, options }, accuracy)];
    const input = { y, dy, g, mu, clipLower: options.clipLower, clipUpper: options.clipUpper };
    return { clippings, answer, relative, input };
  },
  show: ({ input }) => input,
  isOrdinary: ({ input: { y, dy, g, mu } }) => areModest(dy, ...y, ...g, mu),
  classes: Object.fromEntries(TERMS.map((term) => [`clips to ${term}`, clipsTo(term)])),
});
