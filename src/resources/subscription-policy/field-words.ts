import type { NewSubscription } from '../subscriptions/subscriptions.schemas.js';

/** Pausing has routes of its own, which the policy does not bind, and `transformEnabled` goes with `transform`. */
export type EditableField = Exclude<keyof NewSubscription, 'status' | 'transformEnabled'>;

const WORDS: Record<EditableField, string> = {
  url: 'The URL',
  secret: 'The signing secret',
  name: 'The name',
  description: 'The description',
  metadata: 'The metadata',
  alias: 'The alias',
  externalId: 'The external id',
  eventTypes: 'The event types',
  labels: 'The labels',
  filter: 'The filter',
  transform: 'The transform',
  format: 'The format',
  body: 'The shape of the body',
  reserialize: 'The JSON encoding of the body',
  method: 'The HTTP method',
  headers: 'The headers',
  auth: 'The authentication',
  tls: 'The certificates',
  batch: 'Batching',
  retry: 'The retry schedule',
  timeout: 'The timeout',
  successCodes: 'The statuses that count as success',
  maxPayloadBytes: 'The largest payload',
  challenge: 'URL verification',
  rateLimit: 'The rate limit',
  maxConcurrency: 'The number of requests at once',
  ordered: 'Delivery in order',
  breaker: 'The handling of failures',
  notifyEmails: 'The email addresses for alerts',
};

export function editableFieldOf(field: keyof NewSubscription): EditableField | undefined {
  if (field === 'status') return undefined;
  return field === 'transformEnabled' ? 'transform' : field;
}

/** What a customer calls a field, as the start of a sentence. */
export function wordsFor(field: EditableField): string {
  return WORDS[field];
}
