import { HooklaneError } from './errors.js';
import { membersOf, partsOf } from './json-text.js';
import type { AnyEvents } from './new-event.js';
import { RawJson } from './raw-json.js';
import { bodyBytes, type RawBody, type RequestHeaders, type Secrets, verifySignature } from './signature.js';

/** An event as a subscriber gets it. `Events` maps each event type to the type of its data. */
export type DeliveredEvent<Events extends object = AnyEvents> = {
  [Type in keyof Events & string]: {
    /** The same on every attempt, so that a receiver can recognise a repeat. */
    id: string;
    type: Type;
    timestamp: string;
    /** `rawData.parse()`, which rounds nothing: an integer past 2^53 is a `bigint`. */
    data: Events[Type];
    rawData: RawJson<Events[Type]>;
  };
}[keyof Events & string];

/**
 * Checks a delivery's signature, and returns its events: one, or those of a JSON or JSON Lines batch. A GET has no
 * body, and so no events.
 * Throws a `VerificationError` if none of the secrets signed it.
 */
export function verify<Events extends object = AnyEvents>(
  rawBody: RawBody,
  headers: RequestHeaders,
  secrets: Secrets,
): DeliveredEvent<Events>[] {
  const bytes = bodyBytes(rawBody, headers);
  verifySignature(bytes, headers, secrets);
  return eventsIn(bytes);
}

/** The events in a body whose signature has been checked. */
export function eventsIn<Events extends object = AnyEvents>(bytes: Uint8Array): DeliveredEvent<Events>[] {
  if (bytes.length === 0) return [];
  try {
    // Decided from the body, which is signed, and not from the content type, which is not.
    const lines = new TextDecoder().decode(bytes).trimEnd().split('\n');
    return lines.flatMap(envelopesOf).map(eventOf) as DeliveredEvent<Events>[];
  } catch (cause) {
    const message = 'The signature is good, but the body is not made of {id, type, timestamp, data} envelopes.';
    throw new HooklaneError(`${message} Use verifySignature, and read the body yourself.`, { cause });
  }
}

function envelopesOf(line: string): Map<string, string>[] {
  const members = membersOf(line);
  const batch = members.size === 1 ? members.get('events') : undefined;
  return batch?.startsWith('[') ? partsOf(batch).map(membersOf) : [members];
}

function eventOf(envelope: Map<string, string>): DeliveredEvent {
  const text = (name: string): string => {
    const value: unknown = JSON.parse(envelope.get(name) ?? 'null');
    if (typeof value !== 'string') throw new SyntaxError(`"${name}" is not a string.`);
    return value;
  };
  const head = { id: text('id'), type: text('type'), timestamp: text('timestamp') };
  const rawData = new RawJson(envelope.get('data') ?? '');
  return { ...head, data: rawData.parse(), rawData };
}
