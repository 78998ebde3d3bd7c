import type { Labels } from '../filters/labels.js';
import type { SigningKey } from '../signing/keys.js';
import type { BatchEncoding } from './delivery-options.js';
import type { Format } from './format.js';

/** Marks an event whose data is a JSON string with a text that is to be sent as it is. */
export interface RawOptions {
  /** The format's, unless given. */
  contentType?: string;
}

export interface OutgoingEvent {
  id: string;
  type: string;
  /** Milliseconds since 1970, as are all times here. */
  timestamp: number;
  labels: Labels;
  /** Minified JSON text, which is never re-encoded. */
  data: string;
  /** The version of its type in the catalog. */
  version?: string;
  traceparent?: string;
  raw?: RawOptions;
}

/** What one request carries: an event, or a batch. It is the same on every attempt. */
export interface Message {
  /** The event's id, or the batch's. */
  id: string;
  events: OutgoingEvent[];
  /** Set only for a batch. */
  batchEncoding?: BatchEncoding;
  queuedAt: number;
}

/** What a subscription says about how its requests look. */
export interface RenderOptions {
  format: Format;
  tenantId: string;
  subscriptionId: string;
  serviceUrl: string;
  body: 'envelope' | 'data';
  reserialize: boolean;
  maxPayloadBytes: number | null;
  /** False for GET, where an empty body is signed. */
  hasBody: boolean;
  /** Newest first. Those that have expired by the time of the attempt are ignored. */
  keys: SigningKey[];
  /** Truncates an event of any size, for samples. */
  forceTruncation?: boolean;
}

export interface RenderedAttempt {
  id: string;
  /** From 1. */
  number: number;
  now: number;
}
