// What is kept of a request and its response: bounded, and with nothing secret in it.
import { isUtf8 } from 'node:buffer';
import type { EndpointResponse } from '../../infrastructure/egress/request.js';
import { maskUrl, urlSecrets } from '../../infrastructure/egress/url-secrets.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import type { RecordedRequest, RecordedResponse } from './attempt.js';

interface Redaction {
  url: string;
  hiddenHeaders: Record<string, string>;
  /** An endpoint may echo these. Longest first, as one can hold another. */
  secrets: string[];
}

const HIDDEN = '[hidden]';
const BYTES_KEPT = 4096;
// A shorter value, such as "1" or "eu", is no secret, and hiding it would mangle the response.
const SHORTEST_SECRET = 4;

const redactions = new WeakMap<Endpoint, Redaction>();

/** Most subscriptions have no headers of their own, and then nothing is copied. */
export function withHeaders(headers: Record<string, string>, more: Record<string, string>): Record<string, string> {
  return Object.keys(more).length === 0 ? headers : { ...headers, ...more };
}

export function recordedRequest(
  endpoint: Endpoint,
  { headers, body }: { headers: Record<string, string>; body: Buffer },
  keepBody: boolean,
): RecordedRequest {
  const { url, hiddenHeaders } = redactionOf(endpoint);
  return {
    method: endpoint.method,
    url,
    headers: withHeaders(headers, hiddenHeaders),
    bytes: body.length,
    body: keepBody ? wholeCharacters(body.subarray(0, BYTES_KEPT)).toString() : null,
    truncated: keepBody && body.length > BYTES_KEPT,
  };
}

export function recordedResponse(endpoint: Endpoint, reply: EndpointResponse): RecordedResponse {
  const { secrets: own } = redactionOf(endpoint);
  const secrets = reply.secrets ? [...reply.secrets, ...own] : own;
  const scrub = (text: string): string => hideSecrets(text, secrets);

  const headers: Record<string, string> = {};
  let room = BYTES_KEPT;
  for (const name in reply.headers) {
    const value = reply.headers[name] ?? '';
    room -= name.length + value.length;
    if (room < 0) break;
    headers[name] = name === 'set-cookie' ? HIDDEN : scrub(value);
  }

  const { truncated } = reply;
  const text = truncated ? wholeCharacters(reply.body) : reply.body;
  if (isUtf8(text)) return { headers, body: scrub(text.toString()), encoding: 'utf8', truncated };
  const declared = inDeclaredCharset(reply);
  if (declared !== undefined) return { headers, body: scrub(declared), encoding: 'utf8', truncated };
  const body = Buffer.from(scrub(reply.body.toString('latin1')), 'latin1').toString('base64');
  return { headers, body, encoding: 'base64', truncated };
}

export function hideSecrets(text: string, secrets: string[]): string {
  let rest = text;
  for (const secret of secrets) if (rest.length >= secret.length) rest = rest.replaceAll(secret, HIDDEN);
  return rest;
}

function inDeclaredCharset({ headers, body }: EndpointResponse): string | undefined {
  const charset = /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  try {
    // As a stream, so that a character which cutting left unfinished is dropped.
    return charset && new TextDecoder(charset, { fatal: true }).decode(body, { stream: true });
  } catch {
    return undefined;
  }
}

/** Drops the part of a character that cutting left at the end. */
function wholeCharacters(bytes: Buffer): Buffer {
  const cuts = [0, 1, 2, 3].map((dropped) => bytes.subarray(0, Math.max(0, bytes.length - dropped)));
  return cuts.find((cut) => isUtf8(cut)) ?? bytes;
}

function redactionOf(endpoint: Endpoint): Redaction {
  let redaction = redactions.get(endpoint);
  if (!redaction) {
    const names = [...Object.keys(endpoint.headers), ...(endpoint.auth ? ['authorization'] : [])];
    redaction = {
      url: maskUrl(endpoint.url),
      hiddenHeaders: Object.fromEntries(names.map((name) => [name, HIDDEN])),
      secrets: secretsOf(endpoint)
        .flatMap((secret) => [...new Set([secret, JSON.stringify(secret).slice(1, -1)])])
        .filter((secret) => secret.length >= SHORTEST_SECRET)
        .sort((a, b) => b.length - a.length),
    };
    redactions.set(endpoint, redaction);
  }
  return redaction;
}

function secretsOf({ url, auth, headers, render }: Endpoint): string[] {
  const secrets = [...urlSecrets(url), ...Object.values(headers), ...render.keys.map(({ secret }) => secret)];
  switch (auth?.type) {
    case 'basic':
      return [...secrets, auth.password, Buffer.from(`${auth.username}:${auth.password}`).toString('base64')];
    case 'bearer':
      return [...secrets, auth.token];
    default:
      return secrets;
  }
}
