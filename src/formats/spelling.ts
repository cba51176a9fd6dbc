import { distance } from 'fastest-levenshtein';

/** Half a terminal's line. */
const LONGEST_QUOTE = 40;

/** A user's text for a message, cut short if it is long. */
export const quoted = (text: string): string =>
  `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}"`;

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

const folded = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '');

/** The known word that `word` is probably a slip for. */
export function likelyMeant(word: string, known: readonly string[]): string | undefined {
  const slips = (candidate: string): number => distance(folded(word).slice(0, 100), folded(candidate));
  const near = known.filter((candidate) => slips(candidate) <= Math.min(2, Math.floor(candidate.length / 3)));
  return near.sort((a, b) => slips(a) - slips(b))[0];
}

/** The end of a message about an unknown word: the likely one, or else the list. */
export function suggestion(word: string, known: readonly string[]): string {
  const meant = likelyMeant(word, known);
  if (meant !== undefined) return `did you mean "${meant}"?`;
  return `expected one of ${known.slice(0, 60).join(', ')}${known.length > 60 ? ', …' : ''}`;
}
