// eslint-disable-next-line no-control-regex
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
/** GitHub's runner obeys `::` after any indentation, and `##[` anywhere in a line, as Azure's does `##vso[`. */
const CI_COMMAND = /:(?=:)(?<=^[^\S\n]*:)|#(?=#(?:vso)?\[)/gm;

const spelt = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text from a port or a file, with whatever could drive a terminal or a CI runner spelled out. */
export const inert = (text: string): string => text.replace(CONTROL, spelt).replace(CI_COMMAND, spelt);
