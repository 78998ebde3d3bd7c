// Formats that follow other senders, so that receivers written for those need no change.
import type { FormatDefinition } from './format.js';
import { STANDARD_SIGNATURE, STANDARD_SIGNING } from './standard-webhooks.js';

const TIMESTAMPED = { signed: '{now.seconds}.{body}', prefix: 't={now.seconds},' };

const SVIX: FormatDefinition = {
  secret: STANDARD_SIGNING.secret,
  signatures: [{ ...STANDARD_SIGNATURE, header: 'svix-signature' }],
  headers: { 'svix-id': '{id}', 'svix-timestamp': '{now.seconds}' },
  envelope: { id: '{event.id}', type: '{event.type}', created_at: '{time.iso}', data: '{data}' },
};

const SVIX_DEFAULTS: FormatDefinition['defaults'] = { retry: { schedule: 'svix' }, timeout: '15s' };

export const VENDOR_FORMATS: Record<string, FormatDefinition> = {
  svix: {
    description: 'Svix: Standard Webhooks under svix- header names.',
    ...SVIX,
    defaults: SVIX_DEFAULTS,
  },
  'svix-ed25519': {
    description: 'Svix, signed with Ed25519. Subscribers hold only a public key.',
    algorithm: 'ed25519',
    publicKeyPrefix: 'whpk_',
    signatures: [{ ...STANDARD_SIGNATURE, header: 'svix-signature', key: 'text', value: 'v1a,{signature}' }],
    headers: SVIX.headers,
    envelope: SVIX.envelope,
    defaults: SVIX_DEFAULTS,
  },
  resend: {
    description: 'Resend: the headers and envelope of Svix, re-serialised, with its own timeout and ladder.',
    ...SVIX,
    defaults: { reserialize: true, retry: { schedule: 'resend' }, timeout: '5s' },
  },
  stripe: {
    description: 'Stripe: a timestamped HMAC, and the data under data.object.',
    secret: { prefix: 'whsec_' },
    signatures: [{ header: 'Stripe-Signature', ...TIMESTAMPED, value: 'v1={signature}', separator: ',' }],
    envelope: {
      id: '{event.id}',
      object: 'event',
      type: '{event.type}',
      created: '{time.seconds}',
      data: { object: '{data}' },
    },
  },
  github: {
    description: 'GitHub: the data alone, with its type in a header.',
    signatures: [{ header: 'X-Hub-Signature-256', value: 'sha256={signature}' }],
    headers: { 'X-GitHub-Event': '{event.type}', 'X-GitHub-Delivery': '{id}' },
    envelope: '{data}',
    // Only the headers say what an event is, and a batch has one set of them.
    batch: null,
  },
  notifuse: {
    description: 'Notifuse: Standard Webhooks, with the tenant as workspace_id.',
    ...STANDARD_SIGNING,
    envelope: {
      id: '{event.id}',
      type: '{event.type}',
      workspace_id: '{tenant}',
      timestamp: '{now.iso}',
      data: '{data}',
    },
    defaults: { retry: { schedule: 'notifuse' } },
  },
  lettermint: {
    description: 'Lettermint: a timestamped HMAC.',
    secret: { prefix: 'whsec_' },
    signatures: [{ header: 'X-Lettermint-Signature', ...TIMESTAMPED, value: 'v1={signature}', separator: ',' }],
    headers: {
      'X-Lettermint-Event': '{event.type}',
      'X-Lettermint-Delivery': '{now.seconds}',
      'X-Lettermint-Attempt': '{attempt.number}',
    },
    envelope: { id: '{event.id}', event: '{event.type}', timestamp: '{time.iso}', data: '{data}' },
    test: {
      type: 'webhook.test',
      data: { message: 'This is a test webhook.', webhook_id: '{subscription}', timestamp: '{now.seconds}' },
    },
    defaults: { retry: { schedule: 'lettermint' } },
  },
  mailtrap: {
    description: 'Mailtrap: flat events in batches.',
    secret: { bytes: 16 },
    signatures: [{ header: 'Mailtrap-Signature' }],
    envelope: { event: '{event.type}', event_id: '{event.id}', timestamp: '{time.seconds}', '...': '{data}' },
    defaults: {
      batch: { maxEvents: 500, maxWait: '30s' },
      retry: { schedule: 'mailtrap' },
      successCodes: '200',
      breaker: { failOnExhaustion: true },
    },
  },
  nylas: {
    description: 'Nylas v3: CloudEvents, after a challenge, truncated above 1 MB.',
    signatures: [{ header: 'X-Nylas-Signature' }],
    envelope: {
      specversion: '1.0',
      type: '{event.type}',
      source: '{serviceUrl}',
      id: '{event.id}',
      time: '{time.seconds}',
      webhook_delivery_attempt: '{attempt.number}',
      data: { application_id: '{tenant}', object: '{data}' },
    },
    defaults: {
      challenge: true,
      timeout: '10s',
      successCodes: '200',
      retry: { schedule: 'nylas' },
      maxPayloadBytes: 1_000_000,
    },
  },
  'nylas-v2': {
    description: 'Nylas v2: a list of deltas, after a challenge.',
    signatures: [{ header: 'X-Nylas-Signature' }],
    envelope: { date: '{time.seconds}', object: '{event.group}', type: '{event.type}', object_data: '{data}' },
    batch: { wrapper: { deltas: '{events}' }, always: true },
    defaults: { challenge: true, timeout: '10s', retry: { schedule: 'nylas' } },
  },
  emailengine: {
    description: 'EmailEngine: the HMAC of the body in base64url.',
    signatures: [{ header: 'X-EE-Wh-Signature', encoding: 'base64url' }],
    headers: {
      'X-EE-Wh-Id': '{id}',
      'X-EE-Wh-Event-Id': '{event.id}',
      'X-EE-Wh-Attempts-Made': '{attempt.index}',
      'X-EE-Wh-Queued-Time': '{queued.seconds}s',
    },
    envelope: {
      serviceUrl: '{serviceUrl}',
      account: '{labels.account|tenant}',
      date: '{time.iso}',
      path: '{data.path}',
      specialUse: '{data.specialUse}',
      event: '{event.type}',
      eventId: '{event.id}',
      data: '{data}',
    },
    defaults: { retry: { schedule: 'emailengine' } },
  },
  mailpace: {
    description: 'MailPace: the body signed with Ed25519.',
    algorithm: 'ed25519',
    signatures: [{ header: 'X-MailPace-Signature', encoding: 'base64' }],
    envelope: { event: '{event.type}', payload: '{data}' },
  },
  gotowebinar: {
    description: 'GoTo Webinar: flat events, and a header that names the key.',
    secret: { encoding: 'uuid' },
    signatures: [{ header: 'X-Webhook-Signature', signed: '{now.ms}:{body}', encoding: 'base64' }],
    headers: {
      'X-Webhook-Signature-Timestamp': '{now.ms}',
      'X-Webhook-SecretKey-Id': '{key.number}',
      'X-Webhook-Signature-Version': '0',
    },
    envelope: {
      eventName: '{event.type}',
      eventVersion: "{event.version|'1.0.0'}",
      product: "{labels.product|'g2w'}",
      eventKey: '{event.id}',
      timestamp: '{time.iso}',
      '...': '{data}',
    },
  },
  cakemail: {
    description: 'Cakemail: the HMAC of the body in base64, under two names.',
    signatures: [
      { header: 'X-Cakemail-Signature', encoding: 'base64' },
      { header: 'x-signature', encoding: 'base64' },
    ],
    envelope: {
      event: '{event.type}',
      timestamp: '{time.iso}',
      created_on: '{time.seconds}',
      account_id: '{tenant}',
      ip: '{data.ip}',
      user: '{data.user}',
      data: '{data}',
    },
  },
  calimatic: {
    description: 'Calimatic: the HMAC of the re-serialised body in hex.',
    signatures: [{ header: 'X-Calimatic-Signature' }],
    headers: { 'X-Calimatic-Timestamp': '{now.seconds}', 'X-Calimatic-Event-Type': '{event.type}' },
    defaults: { reserialize: true, retry: { schedule: 'calimatic' } },
  },
  nuntly: {
    description: 'Nuntly: one signature of the body, and one with a timestamp.',
    secret: { prefix: 'whsec_' },
    signatures: [
      { header: 'x-nuntly-signature' },
      { header: 'webhook-signature', ...TIMESTAMPED, key: 'unprefixed', value: 'v0={signature}' },
    ],
    envelope: { id: '{event.id}', createdAt: '{time.iso}', type: '{event.type}', data: '{data}' },
  },
  lettr: {
    description: 'Lettr: a list of msys events. Lettr signs nothing, so Standard Webhooks headers are added.',
    ...STANDARD_SIGNING,
    envelope: {
      msys: { '{event.group}_event': { type: '{event.action}', timestamp: '{time.seconds:text}', '...': '{data}' } },
    },
    batch: { wrapper: '{events}', always: true },
  },
  edith: {
    description: 'Edith: flat events with a ref_id, re-serialised.',
    signatures: [{ header: 'X-Webhook-Signature' }],
    envelope: { event: '{event.type}', timestamp: '{time.iso}', ref_id: '{data.ref_id|event.id}', '...': '{data}' },
    defaults: { reserialize: true },
  },
};
