import { wrapLines } from '../terminal.ts';

export type Attributes = Record<string, string | number | undefined>;

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
/** What XML 1.0 allows nowhere, not even as an entity. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Text that is safe as content or as a quoted attribute, in XML and in HTML. */
export const escapeXml = (content: string): string =>
  content.replace(NOT_XML, '\ufffd').replace(/[&<>"']/g, (character) => ENTITIES[character]);

/** An element. Its attributes are escaped; its children are markup. */
export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === 'number' ? +value.toFixed(2) : escapeXml(String(value))}"`);
  const body = children.filter(Boolean).join('\n');
  return `<${name}${written.join('')}${body ? `>${body}</${name}>` : '/>'}`;
}

export const text = (x: number, y: number, content: string, attributes: Attributes = {}): string =>
  content && element('text', { x, y, ...attributes }, escapeXml(content));

/** In pixels. Larger text would leave a panel's axes fewer ticks. */
export const FONT_SIZE = 12;

/** In em. It is an estimate, because the viewer chooses the font. A digit of Helvetica is 0.556 wide. */
const CHARACTER = 0.58;

export const textWidth = (content: string): number => CHARACTER * FONT_SIZE * [...content].length;

/** Lines no wider than `width`. */
export const wrap = (content: string, width: number, size = FONT_SIZE): string[] =>
  wrapLines(content, Math.floor(width / (CHARACTER * size)));
