import type { IncomingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { decodeText } from '../../core/json/decode.js';
import { messageOf } from '../../core/problems/message-of.js';
import { Problem } from '../../core/problems/problem.js';

// Room for a batch of 1,000 events of 16 KiB, or four of the largest. It holds before and after decompression.
export const MAX_BODY_BYTES = 16 * 1024 * 1024;

// zlib stops as soon as its output passes the limit, so a bomb costs no more than an honest body of that size.
const BOUNDED = { maxOutputLength: MAX_BODY_BYTES };

const gunzip = promisify(zlib.gunzip);
const inflate = promisify(zlib.inflate);
const inflateRaw = promisify(zlib.inflateRaw);
const brotliDecompress = promisify(zlib.brotliDecompress);

const DECOMPRESSORS = new Map<string, (bytes: Buffer) => Promise<Buffer>>([
  ['gzip', (bytes) => gunzip(bytes, BOUNDED)],
  ['x-gzip', (bytes) => gunzip(bytes, BOUNDED)],
  // The standard asks for a zlib header, which some clients, such as .NET's DeflateStream, leave out.
  ['deflate', (bytes) => (hasZlibHeader(bytes) ? inflate : inflateRaw)(bytes, BOUNDED)],
  ['br', (bytes) => brotliDecompress(bytes, BOUNDED)],
]);

/** A request's body as text, whatever its content type, compression and charset. No body gives an empty text. */
export async function bodyText(body: Buffer | undefined, headers: IncomingHttpHeaders): Promise<string> {
  if (!body?.length) return '';
  if (body.length > MAX_BODY_BYTES) throw bodyTooLarge();
  const compression = compressionOf(body, headers['content-encoding']);
  const charset = /;\s*charset\s*=\s*["']?([^\s;"']+)/i.exec(headers['content-type'] ?? '')?.[1];
  return decodeText(compression ? await decompress(body, compression) : body, charset);
}

export function bodyTooLarge(): Problem {
  return new Problem(
    413,
    'body_too_large',
    `The body is over the limit of ${MAX_BODY_BYTES / 1024 ** 2} MiB, which applies after decompression. Split it into smaller requests.`,
  );
}

function compressionOf(body: Buffer, header = ''): string | undefined {
  const declared = header.trim().toLowerCase();
  // Clients often take this header for the place to name their charset.
  if (!['', 'identity', 'utf-8', 'utf8'].includes(declared)) return declared;
  return body[0] === 0x1f && body[1] === 0x8b ? 'gzip' : undefined;
}

function hasZlibHeader(bytes: Buffer): boolean {
  return bytes.length >= 2 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
}

async function decompress(body: Buffer, compression: string): Promise<Buffer> {
  const decompressor = DECOMPRESSORS.get(compression);
  if (!decompressor) {
    throw new Problem(
      415,
      'unsupported_compression',
      `The Content-Encoding ${JSON.stringify(compression)} is not supported. Use one of gzip, deflate and br, or none.`,
    );
  }
  try {
    return await decompressor(body);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw bodyTooLarge();
    throw new Problem(
      400,
      'invalid_compression',
      `The body is not valid ${compression} (${messageOf(error)}). Send compressed bytes whole and unchanged ` +
        '(with curl, --data-binary and not -d), and leave out Content-Encoding if the body is not compressed.',
    );
  }
}
