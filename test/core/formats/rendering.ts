import { BUILT_IN_FORMATS } from '../../../src/core/formats/built-in.js';
import type { BatchEncoding } from '../../../src/core/formats/delivery-options.js';
import type { Format } from '../../../src/core/formats/format.js';
import type { OutgoingEvent, RenderOptions } from '../../../src/core/formats/message.js';
import { renderRequest } from '../../../src/core/formats/render.js';
import { generateSecret, publicKeyOf, type SigningKey } from '../../../src/core/signing/keys.js';
import { verifiers } from '../../support/verifiers.js';

export const FORMAT_NAMES = [...BUILT_IN_FORMATS.keys()];

/** 1767323045678. The event is from four seconds and a bit before. */
export const NOW = Date.parse('2026-01-02T03:04:05.678Z');

export const builtIn = (name: string) => BUILT_IN_FORMATS.get(name)!;

export function anEvent(fields: Partial<OutgoingEvent> = {}): OutgoingEvent {
  const timestamp = Date.parse('2026-01-02T03:04:01.500Z');
  return { id: 'evt_1', type: 'email.bounce.hard', timestamp, labels: {}, data: '{"to":"a"}', ...fields };
}

export function aKey(secret: string, number = 1, expiresAt: number | null = null): SigningKey {
  return { id: `key_${number}`, number, secret, expiresAt };
}

export function optionsFor(chosen: string | Format, fields: Partial<RenderOptions> = {}): RenderOptions {
  const format = typeof chosen === 'string' ? builtIn(chosen) : chosen;
  return {
    format,
    tenantId: 'acme',
    subscriptionId: 'sub_1',
    serviceUrl: 'https://hooks.example.com',
    body: 'envelope',
    reserialize: false,
    maxPayloadBytes: null,
    hasBody: true,
    keys: [aKey(generateSecret(format))],
    ...fields,
  };
}

interface Choices extends Partial<RenderOptions> {
  event?: Partial<OutgoingEvent>;
  events?: OutgoingEvent[];
  batchEncoding?: BatchEncoding;
  now?: number;
}

/** The third attempt at a message, as a receiver sees it. */
export function render(format: string | Format, choices: Choices = {}) {
  const { event, events = [anEvent(event)], batchEncoding, now = NOW, ...fields } = choices;
  const message = { id: batchEncoding ? 'bat_1' : events[0].id, events, batchEncoding, queuedAt: now - 5200 };
  const { headers, body } = renderRequest(message, optionsFor(format, fields), { id: 'att_1', number: 3, now });
  const lowerCased = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
  return { headers: Object.fromEntries(lowerCased), spelled: Object.keys(headers), body: body.toString() };
}

/** Whether a subscriber who was given this secret, or its public key, accepts the request. */
export function accepts(name: string, request: { headers: Record<string, string>; body: string }, secret: string) {
  const publicKey = publicKeyOf(builtIn(name), secret);
  return verifiers[name](request, { subscriptionId: 'sub_1', ...(publicKey ? { publicKey } : { secret }) });
}
