// How a subscriber checks each built-in format. Nothing here imports from src/: a verifier is the vendor's own library,
// or is written on WebCrypto, where the signer uses node:crypto's classic interface. All of them only compute.
import { webcrypto } from 'node:crypto';
import { createRequire } from 'node:module';
import { verify as verifyGitHub } from '@octokit/webhooks-methods';
import { Webhook, WebhookAsymmetric } from 'standardwebhooks';

interface Received {
  /** With names in lower case. */
  headers: Record<string, string>;
  body: string;
}

interface Key {
  secret?: string;
  publicKey?: string;
  subscriptionId: string;
}

type Check = (request: Received, key: Required<Key>) => boolean | Promise<boolean>;
type Verifier = (request: Received, key: Key) => Promise<boolean>;

// The vendors' clients are large, so each is loaded only by a test that needs it.
const require = createRequire(import.meta.url);

/** For libraries that refuse by throwing. */
function passes(verify: () => unknown): boolean {
  try {
    verify();
    return true;
  } catch (error) {
    // Some parse the body once its signature has passed, which JSON Lines does not survive.
    const { name, message } = error as Error;
    return name === 'SyntaxError' || message === 'The webhook payload is not valid JSON.';
  }
}

const standard: Check = ({ headers, body }, { secret }) =>
  passes(() => new Webhook(secret).verify(body, headers, { jsonParse: false }));

const standardV2a: Check = ({ headers, body }, { publicKey, subscriptionId }) =>
  passes(() => new WebhookAsymmetric(subscriptionId, [publicKey]).verify(body, headers, { jsonParse: false }));

const v1a =
  (prefix: string): Check =>
  async ({ headers, body }, { publicKey }) => {
    const signed = `${headers[`${prefix}-id`]}.${headers[`${prefix}-timestamp`]}.${body}`;
    const signatures = [...header(headers, `${prefix}-signature`).matchAll(/(?:^| )v1a,(\S+)/g)];
    const key = publicKey.replace(/^whpk_/, '');
    return (await Promise.all(signatures.map(([, signature]) => isEd25519(signature, key, signed)))).includes(true);
  };

const svix: Check = ({ headers, body }, { secret }) => {
  const library = require('svix');
  return passes(() => new library.Webhook(secret).verify(body, headers));
};

const resend: Check = ({ headers, body }, { secret }) => {
  const { webhooks } = new (require('resend').Resend)('re_unused');
  const named = { id: headers['svix-id'], timestamp: headers['svix-timestamp'], signature: headers['svix-signature'] };
  return passes(() => webhooks.verify({ payload: body, headers: named, webhookSecret: secret }));
};

const lettermint: Check = ({ headers, body }, { secret }) => {
  const library = require('lettermint');
  return passes(() => new library.Webhook(secret).verifyHeaders(headers, body));
};

const stripe: Check = ({ headers, body }, { secret }) => {
  const { webhooks } = require('stripe');
  return passes(() => webhooks.constructEvent(body, headers['stripe-signature'], secret));
};

const mailtrap: Check = ({ headers, body }, { secret }) =>
  require('mailtrap').verifyWebhookSignature(body, headers['mailtrap-signature'], secret);

const nylas: Check = ({ headers, body }, { secret }) => {
  const WebhookNotification = require('nylas/lib/models/webhook-notification').default;
  return WebhookNotification.verifyWebhookSignature(headers['x-nylas-signature'], Buffer.from(body), secret);
};

// The library throws when an argument is empty.
const github: Check = ({ headers, body }, { secret }) =>
  verifyGitHub(secret, body, headers['x-hub-signature-256']).catch(() => false);

const mailpace: Check = ({ headers, body }, { publicKey }) =>
  isEd25519(header(headers, 'x-mailpace-signature'), publicKey, body);

const gotowebinar: Check = async ({ headers, body }, { secret }) =>
  headers['x-webhook-signature'] ===
  (await hmac(secret, `${headers['x-webhook-signature-timestamp']}:${body}`)).toString('base64');

const nuntlyTimestamped: Check = async ({ headers, body }, { secret }) => {
  const [, timestamp, signature] = /^t=(\d+),v0=(\w+)$/.exec(header(headers, 'webhook-signature')) ?? [];
  return signature === (await hmac(secret.replace(/^whsec_/, ''), `${timestamp}.${body}`)).toString('hex');
};

function bodyHmac(name: string, encoding: BufferEncoding): Check {
  return async ({ headers, body }, { secret }) => headers[name] === (await hmac(secret, body)).toString(encoding);
}

function header(headers: Received['headers'], name: string): string {
  return name in headers ? headers[name] : '';
}

async function hmac(secret: string, signed: string): Promise<Buffer> {
  const { subtle } = webcrypto;
  const key = await subtle.importKey('raw', Buffer.from(secret), { name: 'HMAC', hash: 'SHA-256' }, false, ['sign']);
  return Buffer.from(await subtle.sign('HMAC', key, Buffer.from(signed)));
}

async function isEd25519(signature: string, publicKey: string, signed: string): Promise<boolean> {
  const { subtle } = webcrypto;
  const key = await subtle.importKey('raw', Buffer.from(publicKey, 'base64'), 'Ed25519', false, ['verify']);
  return subtle.verify('Ed25519', key, Buffer.from(signature, 'base64'), Buffer.from(signed));
}

/** Checks that disagree are an error, so that a test of a refusal holds for each of them. */
function agreed(needs: 'secret' | 'publicKey', ...checks: Check[]): Verifier {
  return async (request, key) => {
    if (!key[needs]) throw new Error(`This format is verified with a ${needs}, and the test gave none`);
    const verdicts = await Promise.all(checks.map(async (check) => check(request, key as Required<Key>)));
    if (new Set(verdicts).size > 1) throw new Error(`The verifiers of one format disagree: ${verdicts.join(', ')}`);
    return verdicts[0];
  };
}

export const verifiers: Record<string, Verifier> = {
  standard: agreed('secret', standard),
  'standard-ed25519': agreed('publicKey', standardV2a, v1a('webhook')),
  'hmac-hex': agreed('secret', bodyHmac('x-webhook-signature', 'hex')),
  svix: agreed('secret', svix, resend),
  'svix-ed25519': agreed('publicKey', v1a('svix')),
  resend: agreed('secret', svix, resend),
  stripe: agreed('secret', stripe),
  github: agreed('secret', github),
  notifuse: agreed('secret', standard),
  lettermint: agreed('secret', lettermint),
  mailtrap: agreed('secret', mailtrap),
  nylas: agreed('secret', nylas),
  'nylas-v2': agreed('secret', nylas),
  emailengine: agreed('secret', bodyHmac('x-ee-wh-signature', 'base64url')),
  mailpace: agreed('publicKey', mailpace),
  gotowebinar: agreed('secret', gotowebinar),
  cakemail: agreed('secret', bodyHmac('x-cakemail-signature', 'base64'), bodyHmac('x-signature', 'base64')),
  calimatic: agreed('secret', bodyHmac('x-calimatic-signature', 'hex')),
  nuntly: agreed('secret', bodyHmac('x-nuntly-signature', 'hex'), nuntlyTimestamped),
  lettr: agreed('secret', standard),
  edith: agreed('secret', bodyHmac('x-webhook-signature', 'hex')),
};
