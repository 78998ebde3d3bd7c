// The pieces that several built-in formats share.
import type { FormatDefinition } from './format.js';

export const STANDARD_SIGNATURE: FormatDefinition['signatures'][number] = {
  header: 'webhook-signature',
  signed: '{id}.{now.seconds}.{body}',
  key: 'decoded',
  encoding: 'base64',
  value: 'v1,{signature}',
  separator: ' ',
};

export const STANDARD_HEADERS = { 'webhook-id': '{id}', 'webhook-timestamp': '{now.seconds}' };

export const STANDARD_SIGNING: FormatDefinition = {
  secret: { prefix: 'whsec_', encoding: 'base64', minBytes: 16 },
  signatures: [STANDARD_SIGNATURE],
  headers: STANDARD_HEADERS,
};

export const HOOKLANE_HEADERS = {
  'hooklane-attempt': '{attempt.number}',
  'hooklane-event-type': '{event.type}',
  'hooklane-subscription-id': '{subscription}',
  'hooklane-queued-ms': '{queued.ms}',
  'hooklane-batch-size': '{batch.size}',
};
