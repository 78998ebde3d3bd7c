// Templates are checked by compiling them, so what the schema accepts is exactly what can be rendered.
import { closestMatch } from '../json/suggest.js';
import {
  type Placeholder,
  PLACEHOLDER_NAMES,
  placeholderNamed,
  type PlaceholderReader,
  type PlaceholderSource,
} from './placeholders.js';

/** Its message is the rest of a sentence that starts with the template's path. */
export class TemplateError extends Error {
  /** Where the fault is inside a JSON template. */
  readonly path: (string | number)[] = [];
}

export type TemplatePart = string | Omit<Placeholder, 'source'>;

const TOKEN = /\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+/g;

// Makes a string of a number, in a JSON template.
const AS_TEXT = ':text';

const WHERE_ALLOWED: Record<PlaceholderSource, string> = {
  request: 'any template',
  event: 'envelopes, headers and signatures',
  data: 'envelopes',
  key: 'headers and signatures',
  envelopes: 'batch wrappers',
};

export function parseTemplate(template: string, sources: readonly PlaceholderSource[]): TemplatePart[] {
  return tokensOf(template).map((token) => parseToken(token, sources));
}

/** The text is absent if any of its placeholders is. `escape` applies to their values, not to the text between. */
export function joinParts(parts: readonly TemplatePart[], escape?: (value: string) => string): PlaceholderReader {
  return (scope) => {
    let text = '';
    for (const part of parts) {
      const value = typeof part === 'string' ? part : part.text(scope);
      if (value === undefined) return undefined;
      text += escape && typeof part !== 'string' ? escape(value) : value;
    }
    return text;
  };
}

/** The templates before and after a slot such as `{body}`, which the caller fills itself. */
export function splitAtSlot(template: string, slot: string): [string, string] {
  const tokens = tokensOf(template);
  const at = tokens.indexOf(slot);
  if (at === -1 || at !== tokens.lastIndexOf(slot)) throw new TemplateError(`must contain ${slot} exactly once`);
  return [tokens.slice(0, at).join(''), tokens.slice(at + 1).join('')];
}

function tokensOf(template: string): string[] {
  return template.match(TOKEN) ?? [];
}

function parseToken(token: string, sources: readonly PlaceholderSource[]): TemplatePart {
  if (token === '{{' || token === '}}') return token.charAt(0);
  if (token === '{' || token === '}') {
    throw new TemplateError(`has a "${token}" with no partner. Write "${token}${token}" for the character itself`);
  }
  if (!token.startsWith('{')) return token;

  const expression = token.slice(1, -1);
  const asText = expression.endsWith(AS_TEXT);
  const names = (asText ? expression.slice(0, -AS_TEXT.length) : expression).split('|');
  const choices = names.map((name) => allowedPlaceholder(name.trim(), sources));
  const text = choices.map((choice) => choice.text).reduce(orElse);
  return { text, json: asText ? quoted(text) : choices.map((choice) => choice.json).reduce(orElse) };
}

function allowedPlaceholder(name: string, sources: readonly PlaceholderSource[]): Placeholder {
  const placeholder = placeholderNamed(name);
  if (placeholder && sources.includes(placeholder.source)) return placeholder;
  if (placeholder) throw new TemplateError(`uses {${name}}, which only ${WHERE_ALLOWED[placeholder.source]} may use`);

  const allowed = PLACEHOLDER_NAMES.filter((known) => sources.some((one) => one === placeholderNamed(known)?.source));
  const meant = closestMatch(name, allowed);
  const cure = meant ? `Did you mean {${meant}}?` : `Choose from ${allowed.join(', ')}`;
  throw new TemplateError(`has the unknown placeholder ${JSON.stringify(`{${name}}`)}. ${cure}`);
}

function orElse(first: PlaceholderReader, second: PlaceholderReader): PlaceholderReader {
  return (scope) => first(scope) ?? second(scope);
}

/** The reader's text as a JSON string. */
export function quoted(reader: PlaceholderReader): PlaceholderReader {
  return (scope) => {
    const text = reader(scope);
    return text === undefined ? undefined : JSON.stringify(text);
  };
}
