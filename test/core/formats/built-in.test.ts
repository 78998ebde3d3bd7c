import { formatHeaderNames } from '../../../src/core/formats/format.js';
import { builtIn, FORMAT_NAMES, render } from './rendering.js';

const ISO = '"2026-01-02T03:04:01.500Z"';
const TYPE = '"email.bounce.hard"';
const STANDARD = `{"id":"evt_1","type":${TYPE},"timestamp":${ISO},"data":{"to":"a"}}`;

const BODIES: Record<string, string> = {
  standard: STANDARD,
  'standard-ed25519': STANDARD,
  'hmac-hex': STANDARD,
  calimatic: STANDARD,
  svix: `{"id":"evt_1","type":${TYPE},"created_at":${ISO},"data":{"to":"a"}}`,
  'svix-ed25519': `{"id":"evt_1","type":${TYPE},"created_at":${ISO},"data":{"to":"a"}}`,
  resend: `{"id":"evt_1","type":${TYPE},"created_at":${ISO},"data":{"to":"a"}}`,
  stripe: `{"id":"evt_1","object":"event","type":${TYPE},"created":1767323041,"data":{"object":{"to":"a"}}}`,
  github: '{"to":"a"}',
  notifuse: `{"id":"evt_1","type":${TYPE},"workspace_id":"acme","timestamp":"2026-01-02T03:04:05.678Z","data":{"to":"a"}}`,
  lettermint: `{"id":"evt_1","event":${TYPE},"timestamp":${ISO},"data":{"to":"a"}}`,
  mailtrap: `{"event":${TYPE},"event_id":"evt_1","timestamp":1767323041,"to":"a"}`,
  nylas: `{"specversion":"1.0","type":${TYPE},"source":"https://hooks.example.com","id":"evt_1","time":1767323041,"webhook_delivery_attempt":3,"data":{"application_id":"acme","object":{"to":"a"}}}`,
  'nylas-v2': `{"deltas":[{"date":1767323041,"object":"email","type":${TYPE},"object_data":{"to":"a"}}]}`,
  emailengine: `{"serviceUrl":"https://hooks.example.com","account":"acme","date":${ISO},"event":${TYPE},"eventId":"evt_1","data":{"to":"a"}}`,
  mailpace: `{"event":${TYPE},"payload":{"to":"a"}}`,
  gotowebinar: `{"eventName":${TYPE},"eventVersion":"1.0.0","product":"g2w","eventKey":"evt_1","timestamp":${ISO},"to":"a"}`,
  cakemail: `{"event":${TYPE},"timestamp":${ISO},"created_on":1767323041,"account_id":"acme","data":{"to":"a"}}`,
  nuntly: `{"id":"evt_1","createdAt":${ISO},"type":${TYPE},"data":{"to":"a"}}`,
  lettr: '[{"msys":{"email_event":{"type":"bounce.hard","timestamp":"1767323041","to":"a"}}}]',
  edith: `{"event":${TYPE},"timestamp":${ISO},"ref_id":"evt_1","to":"a"}`,
};

const WEBHOOK = { 'webhook-id': 'evt_1', 'webhook-timestamp': '1767323045' };
const HOOKLANE = {
  'hooklane-attempt': '3',
  'hooklane-event-type': 'email.bounce.hard',
  'hooklane-subscription-id': 'sub_1',
  'hooklane-queued-ms': '5200',
};

// Beside the signatures, whose values are in test/core/signing/vectors.test.ts.
const HEADERS: Record<string, object> = {
  standard: { ...WEBHOOK, ...HOOKLANE },
  'standard-ed25519': { ...WEBHOOK, ...HOOKLANE },
  'hmac-hex': { 'webhook-id': 'evt_1', ...HOOKLANE },
  svix: { 'svix-id': 'evt_1', 'svix-timestamp': '1767323045' },
  'svix-ed25519': { 'svix-id': 'evt_1', 'svix-timestamp': '1767323045' },
  resend: { 'svix-id': 'evt_1', 'svix-timestamp': '1767323045' },
  github: { 'x-github-event': 'email.bounce.hard', 'x-github-delivery': 'evt_1' },
  notifuse: WEBHOOK,
  lettr: WEBHOOK,
  lettermint: {
    'x-lettermint-event': 'email.bounce.hard',
    'x-lettermint-delivery': '1767323045',
    'x-lettermint-attempt': '3',
  },
  emailengine: {
    'x-ee-wh-id': 'evt_1',
    'x-ee-wh-event-id': 'evt_1',
    'x-ee-wh-attempts-made': '2',
    'x-ee-wh-queued-time': '5s',
  },
  gotowebinar: {
    'x-webhook-signature-timestamp': '1767323045678',
    'x-webhook-secretkey-id': '1',
    'x-webhook-signature-version': '0',
  },
  calimatic: { 'x-calimatic-timestamp': '1767323045', 'x-calimatic-event-type': 'email.bounce.hard' },
};

const ladder = (schedule: string) => ({ retry: { schedule } });
const DEFAULTS: Record<string, object> = {
  standard: ladder('standard'),
  'standard-ed25519': ladder('standard'),
  'hmac-hex': ladder('standard'),
  svix: { ...ladder('svix'), timeout: '15s' },
  'svix-ed25519': { ...ladder('svix'), timeout: '15s' },
  notifuse: ladder('notifuse'),
  lettermint: ladder('lettermint'),
  emailengine: ladder('emailengine'),
  resend: { ...ladder('resend'), reserialize: true, timeout: '5s' },
  calimatic: { ...ladder('calimatic'), reserialize: true },
  edith: { reserialize: true },
  mailtrap: {
    ...ladder('mailtrap'),
    batch: { maxEvents: 500, maxWait: '30s', encoding: 'json' },
    successCodes: '200',
    breaker: { failOnExhaustion: true },
  },
  nylas: { ...ladder('nylas'), challenge: true, timeout: '10s', successCodes: '200', maxPayloadBytes: 1_000_000 },
  'nylas-v2': { ...ladder('nylas'), challenge: true, timeout: '10s' },
};

test.each(FORMAT_NAMES)('%s has its envelope, headers and defaults', (name) => {
  const format = builtIn(name);
  const { headers, body } = render(name);
  expect(body).toBe(BODIES[name]);
  expect(headers).toEqual({
    'content-type': 'application/json',
    'user-agent': 'Hooklane',
    ...Object.fromEntries(format.signatures.map(({ header }) => [header.toLowerCase(), expect.any(String)])),
    ...HEADERS[name],
  });
  expect(format.defaults).toEqual(DEFAULTS[name] ?? {});
  expect(Object.keys(headers).filter((header) => !formatHeaderNames(format).includes(header))).toEqual(['user-agent']);
});

test('header names keep the spelling of their vendor', () => {
  expect(render('github').spelled).toEqual(expect.arrayContaining(['X-Hub-Signature-256', 'X-GitHub-Event']));
});

test('emailengine takes the account from a label, and the folder from the data', () => {
  const data = '{"specialUse":"\\\\Inbox","path":"INBOX"}';
  expect(render('emailengine', { event: { data, labels: { account: 'ann' } } }).body).toContain(
    `"account":"ann","date":${ISO},"path":"INBOX","specialUse":"\\\\Inbox","event":${TYPE},"eventId":"evt_1","data":${data}}`,
  );
});

test('gotowebinar takes the version from the catalog, and the product from a label', () => {
  const { body } = render('gotowebinar', { event: { version: '2.1.0', labels: { product: 'g2m' } } });
  expect(body).toContain('"eventVersion":"2.1.0","product":"g2m"');
});

test("edith keeps the data's own ref_id", () => {
  const { body } = render('edith', { event: { data: '{"to":"a","ref_id":8202522731445525542}' } });
  expect(body).toBe(`{"event":${TYPE},"timestamp":${ISO},"ref_id":8202522731445525542,"to":"a"}`);
});

test('lettr uses a type without a dot as both group and type', () => {
  expect(render('lettr', { event: { type: 'open' } }).body).toContain('{"open_event":{"type":"open",');
});

test('cakemail repeats ip and user at the top level, where the data has them', () => {
  const data = '{"user":{"id":8202522731445525542},"ip":"192.0.2.1"}';
  expect(render('cakemail', { event: { data } }).body).toContain(
    `"account_id":"acme","ip":"192.0.2.1","user":{"id":8202522731445525542},"data":${data}}`,
  );
});
