// Compiles an envelope or a batch wrapper to a function that concatenates JSON text. Data is spliced in, not parsed.
import { membersOf } from '../json/members.js';
import type { PlaceholderReader, TemplateScope, PlaceholderSource } from './placeholders.js';
import { joinParts, parseTemplate, quoted, TemplateError } from './text-template.js';

export type JsonWriter = (scope: TemplateScope) => string;

// The member `"...": "{data}"` makes an object flat.
const SPREAD = '...';

// Four times the deepest built-in envelope. With the deepest data inside, common parsers still read the body.
const MAX_DEPTH = 16;

export function compileEnvelope(template: unknown): JsonWriter {
  return orNull(compileValue(template, ['request', 'event', 'data'], 0));
}

export function compileTestData(template: unknown): JsonWriter {
  return orNull(compileValue(template, ['request'], 0));
}

export function compileWrapper(template: unknown): JsonWriter {
  const writer = orNull(compileValue(template, ['request', 'envelopes'], 0));
  const json = JSON.stringify(template);
  if (json.split('{events').length !== 2 || !/"\{events\}"(?!:)/.test(json)) {
    throw new TemplateError('must have "{events}" as a value exactly once, as in {"events": "{events}"}');
  }
  return writer;
}

function compileValue(template: unknown, sources: readonly PlaceholderSource[], depth: number): PlaceholderReader {
  if (typeof template === 'string') return compileString(template, sources);
  if (typeof template !== 'object' || template === null) return constant(JSON.stringify(template));
  if (depth === MAX_DEPTH) throw new TemplateError(`must not be nested more than ${MAX_DEPTH} levels deep`);
  if (!Array.isArray(template)) return compileObject(template, sources, depth + 1);

  const elements = template.map((element, index) => at(index, () => orNull(compileValue(element, sources, depth + 1))));
  return (scope) => `[${elements.map((element) => element(scope)).join(',')}]`;
}

/** A placeholder that stands alone keeps its JSON type. Among other text it is part of a string. */
function compileString(template: string, sources: readonly PlaceholderSource[]): PlaceholderReader {
  const parts = parseTemplate(template, sources);
  if (parts.every((part) => typeof part === 'string')) return constant(JSON.stringify(parts.join('')));
  const [first] = parts;
  return parts.length === 1 && typeof first === 'object' ? first.json : quoted(joinParts(parts));
}

function compileObject(template: object, sources: readonly PlaceholderSource[], depth: number): PlaceholderReader {
  const ownKeys = Object.keys(template).filter((key) => key !== SPREAD);
  const members = Object.entries(template).map(([key, value]: [string, unknown]) =>
    at(key, () =>
      key === SPREAD
        ? compileSpread(value, ownKeys, sources)
        : compileMember(compileKey(key, sources), compileValue(value, sources, depth)),
    ),
  );
  return (scope) => {
    let json = '';
    for (const member of members) {
      const text = member(scope);
      if (text) json += json ? `,${text}` : text;
    }
    return `{${json}}`;
  };
}

function compileKey(key: string, sources: readonly PlaceholderSource[]): PlaceholderReader {
  return /[{}]/.test(key) ? quoted(joinParts(parseTemplate(key, sources))) : constant(JSON.stringify(key));
}

function compileMember(key: PlaceholderReader, value: PlaceholderReader): PlaceholderReader {
  return (scope) => {
    const keyJson = key(scope);
    const valueJson = value(scope);
    return keyJson && valueJson && `${keyJson}:${valueJson}`;
  };
}

/** The members of the data, but for those that the envelope has itself. Data that has none goes under `data`. */
function compileSpread(
  value: unknown,
  ownKeys: readonly string[],
  sources: readonly PlaceholderSource[],
): PlaceholderReader {
  if (!sources.includes('data')) throw new TemplateError('may be used only in an envelope');
  if (value !== '{data}') throw new TemplateError('must be "{data}", whose members it puts beside the others');

  const keyReaders = ownKeys.map((key) => joinParts(parseTemplate(key, sources)));
  return (scope) => {
    if (!scope.event) return undefined;
    const { data } = scope.event;
    const taken = keyReaders.map((read) => read(scope));
    const members = membersOf(data) ?? [{ key: 'data', rawKey: '"data"', value: data }];
    return members
      .filter(({ key }) => !taken.includes(key))
      .map((member) => `${member.rawKey}:${member.value}`)
      .join(',');
  };
}

function constant(json: string): PlaceholderReader {
  return () => json;
}

function orNull(reader: PlaceholderReader): JsonWriter {
  return (scope) => reader(scope) ?? 'null';
}

function at<T>(step: string | number, compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    if (error instanceof TemplateError) error.path.unshift(step);
    throw error;
  }
}
