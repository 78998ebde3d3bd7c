// Every value that a format's templates can name. docs/reference/custom-formats.md lists them for operators.
import { labelOf, type Labels } from '../filters/labels.js';
import { membersOf, stringOf } from '../json/members.js';
import type { SigningKey } from '../signing/keys.js';
import { isoText } from '../time/iso-text.js';

/** What is known where a template is filled in. The headers of a batch, for one, have no event. */
export interface TemplateScope {
  message: { id: string; events: readonly unknown[]; batchEncoding?: string; queuedAt: number };
  options: { tenantId: string; subscriptionId: string; serviceUrl: string };
  attempt: { id: string; number: number; now: number };
  event?: { id: string; type: string; timestamp: number; labels: Labels; data: string; version?: string };
  key?: SigningKey;
  /** The JSON array of envelopes that a batch wrapper goes around. */
  envelopes?: string;
}

/** Gives undefined where the value is absent. */
export type PlaceholderReader = (scope: TemplateScope) => string | undefined;

/** What a placeholder draws on. Each kind of template allows only some. */
export type PlaceholderSource = 'request' | 'event' | 'data' | 'key' | 'envelopes';

export interface Placeholder {
  source: PlaceholderSource;
  text: PlaceholderReader;
  json: PlaceholderReader;
}

/** A list is a label's values. In text they have commas between them. */
type Scalar = string | string[] | number | undefined;

// Most values are ids and names, for which JSON.stringify costs several times as much as this test.
const MAY_NEED_ESCAPING = /[^ !#-[\]-~]/;

const inSeconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);

// Two clocks are involved, so the difference can be slightly negative.
const queuedMs = ({ message, attempt }: TemplateScope): number =>
  Math.max(0, Math.round(attempt.now - message.queuedAt));

const NAMED: ReadonlyMap<string, Placeholder> = new Map(
  Object.entries({
    id: scalar('request', ({ message }) => message.id),
    tenant: scalar('request', ({ options }) => options.tenantId),
    subscription: scalar('request', ({ options }) => options.subscriptionId),
    serviceUrl: scalar('request', ({ options }) => options.serviceUrl),
    'now.iso': scalar('request', ({ attempt }) => isoText(attempt.now)),
    'now.seconds': scalar('request', ({ attempt }) => inSeconds(attempt.now)),
    'now.ms': scalar('request', ({ attempt }) => Math.floor(attempt.now)),
    'attempt.id': scalar('request', ({ attempt }) => attempt.id),
    'attempt.number': scalar('request', ({ attempt }) => attempt.number),
    'attempt.index': scalar('request', ({ attempt }) => attempt.number - 1),
    'queued.ms': scalar('request', queuedMs),
    'queued.seconds': scalar('request', (scope) => inSeconds(queuedMs(scope))),
    'batch.size': scalar('request', ({ message }) => message.batchEncoding && message.events.length),
    'event.id': ofEvent(({ id }) => id),
    'event.type': ofEvent(({ type }) => type),
    'event.group': ofEvent(({ type }) => type.split('.', 1)[0]),
    'event.action': ofEvent(({ type }) => type.slice(type.indexOf('.') + 1)),
    'event.version': ofEvent(({ version }) => version),
    'time.iso': ofEvent(({ timestamp }) => isoText(timestamp)),
    'time.seconds': ofEvent(({ timestamp }) => inSeconds(timestamp)),
    'time.ms': ofEvent(({ timestamp }) => timestamp),
    'key.id': scalar('key', ({ key }) => key?.id),
    'key.number': scalar('key', ({ key }) => key?.number),
    data: verbatim('data', ({ event }) => event?.data),
    events: verbatim('envelopes', ({ envelopes }) => envelopes),
  }),
);

export const PLACEHOLDER_NAMES: readonly string[] = [...NAMED.keys()];

export function placeholderNamed(name: string): Placeholder | undefined {
  const [, quoted, label, member] = /^(?:'([^']*)'|labels\.(.+)|data\.(.+))$/.exec(name) ?? [];
  if (quoted !== undefined) return scalar('request', () => quoted);
  if (label !== undefined) return ofEvent(({ labels }) => labelOf(labels, label));
  if (member !== undefined) return verbatim('data', ({ event }) => event && memberOf(event.data, member));
  return NAMED.get(name);
}

/** Of repeated keys the last counts, as it does for JSON.parse. */
function memberOf(data: string, name: string): string | undefined {
  return membersOf(data)?.findLast(({ key }) => key === name)?.value;
}

function ofEvent(read: (event: NonNullable<TemplateScope['event']>) => Scalar): Placeholder {
  return scalar('event', ({ event }) => event && read(event));
}

function scalar(source: PlaceholderSource, read: (scope: TemplateScope) => Scalar): Placeholder {
  return {
    source,
    text: (scope) => read(scope)?.toString(),
    json: (scope) => {
      const value = read(scope);
      if (typeof value === 'string' && !MAY_NEED_ESCAPING.test(value)) return `"${value}"`;
      return typeof value === 'number' || value === undefined ? value?.toString() : JSON.stringify(value);
    },
  };
}

/** A value that is JSON text already, and goes into a body untouched. */
function verbatim(source: PlaceholderSource, json: PlaceholderReader): Placeholder {
  return {
    source,
    json,
    text: (scope) => {
      const value = json(scope);
      return value && (stringOf(value) ?? value);
    },
  };
}
