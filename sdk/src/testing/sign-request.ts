import { Webhook } from 'standardwebhooks';
import type { AnyEvents } from '../new-event.js';
import { type RawJson, stringifyJson } from '../raw-json.js';
import { testId } from './test-id.js';

/** An event to deliver to a handler. What `FakeHooklane` recorded is one too. */
export type TestEvent<Events extends object = AnyEvents> = {
  [Type in keyof Events & string]: {
    type: Type;
    data: Events[Type] | RawJson;
    /** Random unless given. Give the same one twice to test a repeat. */
    id?: string | undefined;
    /** When it happened. Now, unless given. */
    timestamp?: Date | string | undefined;
  };
}[keyof Events & string];

export interface SignOptions {
  /** How a list of events is written. `json` unless given. */
  encoding?: 'json' | 'jsonl' | undefined;
  /** The time of the attempt. Now, unless given. Receivers refuse one that is over five minutes off. */
  signedAt?: Date | undefined;
}

/** Send `body` as it is: the signature is over its bytes. */
export interface SignedRequest {
  method: 'POST';
  headers: Record<string, string>;
  body: string;
}

/** The request that Hooklane sends in the format `standard`: for one event, or for a list of them as a batch. */
export function signRequest<Events extends object = AnyEvents>(
  events: NoInfer<TestEvent<Events>> | readonly NoInfer<TestEvent<Events>>[],
  secret: string,
  { encoding, signedAt = new Date() }: SignOptions = {},
): SignedRequest {
  const signer = signerOf(secret);
  const envelopes = ([events].flat() as TestEvent[]).map(envelopeOf);
  const [first] = envelopes;
  if (!first) throw new TypeError('A batch has at least one event.');
  const isBatch = Array.isArray(events) || encoding !== undefined;
  const id = isBatch ? testId('bat') : first.id;
  const body =
    encoding === 'jsonl'
      ? envelopes.map((envelope) => `${minified(envelope)}\n`).join('')
      : minified(isBatch ? { events: envelopes } : first);
  const headers = {
    'content-type': encoding === 'jsonl' ? 'application/jsonl' : 'application/json',
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(signedAt.getTime() / 1000)),
    'webhook-signature': signer.sign(id, signedAt, body),
    'hooklane-attempt': '1',
    'hooklane-queued-ms': '0',
    'hooklane-subscription-id': testId('sub'),
    ...(isBatch
      ? { 'hooklane-batch-size': String(envelopes.length) }
      : { 'hooklane-event-type': asHeader(first.type) }),
  };
  return { method: 'POST', headers, body };
}

function signerOf(secret: string): Webhook {
  try {
    return new Webhook(secret);
  } catch (cause) {
    throw new TypeError('The secret must be one of the format "standard": whsec_ and then base64.', { cause });
  }
}

function envelopeOf(event: TestEvent): { id: string; type: string; timestamp: Date; data: unknown } {
  const { id = testId('evt'), type, timestamp = new Date(), data } = event;
  if (!type || data === undefined) throw new TypeError('An event needs a type and data.');
  return { id, type, timestamp: new Date(timestamp), data };
}

/** The server removes the whitespace between tokens, which a `RawJson` may have, and which would end a line. */
const minified = (value: unknown): string => stringifyJson(value).replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');

const asHeader = (text: string): string =>
  /^[ -~]*$/.test(text) ? text : text.replace(/[^ -$&-~]+/g, encodeURIComponent);
