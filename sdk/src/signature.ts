import { Webhook, WebhookAsymmetric } from 'standardwebhooks';
import { VerificationError } from './errors.js';

/** A request's body as it arrived. Frameworks give none for a GET. */
export type RawBody = string | Uint8Array | ArrayBuffer | null | undefined;

/** A `Headers`, or an object such as Node's `request.headers`. Names may be in any case. */
export type RequestHeaders =
  { get(name: string): string | null } | Readonly<Record<string, string | readonly string[] | undefined>>;

/** A secret or a `whpk_` public key. Give several during a rotation: one match is enough. */
export type Secrets = string | readonly string[];

type HeaderReader = (name: string) => string;

interface NodeCrypto {
  createHmac(hash: 'sha256', key: string): { update(bytes: Uint8Array): { digest(encoding: 'hex'): string } };
  timingSafeEqual(a: Uint8Array, b: Uint8Array): boolean;
}

const STANDARD_HEADERS = ['webhook-id', 'webhook-timestamp', 'webhook-signature'];
const HEX_HEADER = 'x-webhook-signature';

/** Throws a `VerificationError` unless the request is signed in the format `standard`, `standard-ed25519` or `hmac-hex`. */
export function verifySignature(rawBody: RawBody, headers: RequestHeaders, secrets: Secrets): void {
  const bytes = bodyBytes(rawBody, headers);
  const keys = keysOf(secrets);
  const header = readerOf(headers);
  if (!header('webhook-signature') && !header(HEX_HEADER)) {
    throw new VerificationError('The request has neither a webhook-signature nor an X-Webhook-Signature header.');
  }
  const faults = new Set<string>();
  for (const key of keys) {
    // The key decides first. Anyone may know a public key, so it must never serve as the key of an HMAC.
    const isHex = !key.startsWith('whpk_') && !header('webhook-signature');
    const fault = isHex ? hexFault(bytes, header, key) : standardFault(bytes, header, key);
    if (fault === undefined) return;
    faults.add(fault);
  }
  throw new VerificationError(
    `The request does not verify (${[...faults].join('; ')}). Check the secret and the clock, and that the body is unchanged.`,
  );
}

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

export function bodyBytes(body: RawBody, headers: RequestHeaders): Uint8Array {
  if (typeof body === 'string') return encode(body);
  if (ArrayBuffer.isView(body)) return body;
  if (Object.prototype.toString.call(body) === '[object ArrayBuffer]') return new Uint8Array(body as ArrayBuffer);
  // For a request with no body, frameworks give undefined, null or an empty object.
  const header = readerOf(headers);
  const hasBody = header('content-type') || header('transfer-encoding') || Number(header('content-length'));
  if (!hasBody && Object.keys(body ?? {}).length === 0) return new Uint8Array();
  throw new TypeError(
    'The body must be the raw body of the request, as a string or bytes. The signature is over those exact bytes, ' +
      "which a parsed object no longer has. In Express, use express.raw({ type: '*/*' }) on this route, before any " +
      'express.json(). With a Request, pass await request.arrayBuffer().',
  );
}

export function keysOf(secrets: Secrets): string[] {
  const keys: unknown[] = [secrets].flat();
  if (keys.length > 0 && keys.every((key): key is string => typeof key === 'string' && key.trim() !== '')) {
    return keys.map((key) => (key.trim().startsWith('whpk_') ? key.trim() : key));
  }
  throw new TypeError("A secret is missing. Pass the subscription's secret or public key, or a list of them.");
}

function readerOf(headers: RequestHeaders): HeaderReader {
  if (typeof headers.get === 'function') return (name) => (headers as Headers).get(name) ?? '';
  const entries = Object.entries(headers as Record<string, string | string[] | undefined>);
  return (name) => [entries.find(([given]) => given.toLowerCase() === name)?.[1] ?? ''].flat().join(' ');
}

function standardFault(bytes: Uint8Array, header: HeaderReader, key: string): string | undefined {
  try {
    const verifier = key.startsWith('whpk_')
      ? new WebhookAsymmetric(header('hooklane-subscription-id'), [key])
      : new Webhook(key);
    verifier.verify(bytes, Object.fromEntries(STANDARD_HEADERS.map((name) => [name, header(name)])), {
      jsonParse: false,
    });
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function hexFault(bytes: Uint8Array, header: HeaderReader, key: string): string | undefined {
  // Not imported, so that bundlers for browsers find nothing of Node. Web Crypto would make verifying asynchronous,
  // and then a forgotten `await` would let every request through.
  const runtime = globalThis as { process?: { getBuiltinModule?: (id: string) => unknown } };
  const crypto = runtime.process?.getBuiltinModule?.('node:crypto') as NodeCrypto | undefined;
  if (!crypto) return 'the format hmac-hex needs node:crypto, which this runtime lacks';
  const expected = encode(crypto.createHmac('sha256', key).update(bytes).digest('hex'));
  const given = encode(header(HEX_HEADER));
  return given.length === expected.length && crypto.timingSafeEqual(given, expected)
    ? undefined
    : 'No matching signature found';
}
