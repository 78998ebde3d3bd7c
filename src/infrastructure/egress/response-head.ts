// undici reads every well-formed response. This reads just enough of the others to tell what the endpoint answered.
import { EgressError } from './egress-error.js';
import type { EndpointResponse } from './request.js';

const STATUS_LINE = /^\s*HTTP\/\d(?:\.\d)?[ \t]+([1-9]\d\d)(?!\d)/i;
const UNFINISHED_STATUS_LINE = /^\s*(H(T(T(P(\/[\d.]*[ \t]*\d{0,3})?)?)?)?)?$/i;
const HEADER_LINE = /^([\w-]+)[ \t]*:(.*)$/s;
// Room for the version and the code, however they are spaced.
const START_BYTES = 32;
const [CR, LF, SLASH] = [0x0d, 0x0a, 0x2f];

const startOf = (bytes: Buffer): string => bytes.toString('latin1', 0, START_BYTES);

/** The code of the status line that the bytes start with. */
export function statusOf(bytes: Buffer): number | undefined {
  const code = STATUS_LINE.exec(startOf(bytes))?.[1];
  return code === undefined ? undefined : Number(code);
}

/** Whether more bytes could still make a status line of these. */
export function mayBecomeStatusLine(bytes: Buffer): boolean {
  return bytes.length < START_BYTES && UNFINISHED_STATUS_LINE.test(startOf(bytes));
}

/** Where the body starts, or undefined while the empty line before it has not come. `searched` bytes have none. */
export function endOfHead(bytes: Buffer, searched = 0): number | undefined {
  // The search starts inside the status line, since empty lines may come before it.
  const from = Math.max(bytes.indexOf(SLASH), searched - 2);
  for (let at = bytes.indexOf(LF, from); at !== -1; at = bytes.indexOf(LF, at + 1)) {
    const next = bytes[at + 1] === CR ? at + 2 : at + 1;
    if (bytes[next] === LF) return next + 1;
  }
  return undefined;
}

/** What a response comes to that undici gave up on with `error`, given the bytes that had arrived. */
export function salvage(bytes: Buffer, error: EgressError, keepBytes: number): EndpointResponse | EgressError {
  const statusCode = statusOf(bytes) ?? 0;
  if (statusCode < 200) {
    const fault = error.code === 'aborted' ? undefined : responseFault(bytes);
    return fault ? new EgressError('invalid_response', `The response cannot be read: ${fault}`) : error;
  }
  const end = endOfHead(bytes) ?? bytes.length;
  const headers = headersOf(bytes.toString('latin1', 0, end));
  const body = Buffer.from(bytes.subarray(end, 'transfer-encoding' in headers ? end : end + keepBytes));
  return { kind: 'answered', statusCode, headers, body, truncated: Number(headers['content-length']) !== body.length };
}

/** Lines that are not headers are passed over, and so is the last one, which may be cut short. */
function headersOf(head: string): Record<string, string> {
  const headers = new Map<string, string>();
  const lines = head.replace(/\r?\n[ \t]+/g, ' ').split('\n');
  for (const line of lines.slice(0, -1)) {
    const [, spelling, text = ''] = HEADER_LINE.exec(line) ?? [];
    if (spelling === undefined) continue;
    const name = spelling.toLowerCase();
    const value = text.replace(/[^ -~\xa0-\xff]/g, ' ').trim();
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`);
  }
  return Object.fromEntries(headers);
}

/** Quotes nothing, because a peer that echoes the request would put its secrets in the message. */
function responseFault(bytes: Buffer): string | undefined {
  const status = statusOf(bytes);
  if (status === 101) return 'it switches to another protocol (101), which was not asked for';
  if (status !== undefined) return `it has an interim status (${status}), and no final one`;
  if (mayBecomeStatusLine(bytes)) return undefined;
  const start = startOf(bytes);
  if (/^\s*HTTP\//i.test(start)) return 'its status line does not hold a version and a code of three digits';
  // A TLS alert, and the SETTINGS frame that an HTTP/2 server starts with.
  if (start.startsWith('\x15\x03')) return 'the port speaks TLS. Use https:// in the URL';
  if (start.startsWith('\0\0') && start[3] === '\x04') return 'the port speaks only HTTP/2, and requests use HTTP/1.1';
  if (/^(220[ -]|SSH-|\* OK|[+-](OK|ERR))/.test(start))
    return 'the port belongs to another service, such as mail or SSH';
  return 'it does not start with a status line, such as "HTTP/1.1 200 OK"';
}
