import { escapeXml } from '../../plots/svg.ts';
import { inert } from '../../terminal.ts';

/** HTML of our own making. Anything else that goes into a template is text. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(content: Part): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  return content === undefined || content === false ? '' : escapeXml(inert(String(content)));
}

/** A template that escapes what is put into it. */
export const markup = (parts: TemplateStringsArray, ...contents: Part[]): Markup =>
  new Markup(parts.map((part, k) => part + render(contents[k])).join(''));

/** The id of a failure's section. */
export const anchorOf = (law: string, variant: string): string => `${law}--${variant}`.replace(/[^\w-]/g, '-');
