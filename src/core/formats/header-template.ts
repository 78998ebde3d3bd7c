// Templates for headers and for signed strings. Both encode a value alike, so a receiver can sign what it was sent.
import type { PlaceholderReader, TemplateScope, PlaceholderSource } from './placeholders.js';
import { joinParts, parseTemplate, splitAtSlot } from './text-template.js';

type TextWriter = (scope: TemplateScope) => string;

const SOURCES: readonly PlaceholderSource[] = ['request', 'event', 'key'];

export const NOT_PRINTABLE_ASCII = /[^ -~]/;

export function compileHeaderText(template: string): PlaceholderReader {
  return joinParts(parseTemplate(template, SOURCES), percentEncoded);
}

/** A signature is never left out, so here an absent value is empty text. */
export function compileSignatureText(template: string): TextWriter {
  const readers = parseTemplate(template, SOURCES).map((part) => joinParts([part], percentEncoded));
  return (scope) => readers.reduce((text, read) => text + (read(scope) ?? ''), '');
}

/** What goes before and after a slot such as `{body}`. */
export function compileAround(template: string, slot: string): [TextWriter, TextWriter] {
  const [before, after] = splitAtSlot(template, slot);
  return [compileSignatureText(before), compileSignatureText(after)];
}

/** ASCII is left as it is. In any other value `%` is encoded too, so that the result can be decoded. */
function percentEncoded(value: string): string {
  if (!NOT_PRINTABLE_ASCII.test(value)) return value;
  return value.replace(/[^ -$&-~]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}
