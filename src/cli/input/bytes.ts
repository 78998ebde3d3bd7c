import fs from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../../core/problems/message-of.js';
import { CommandError } from '../failure.js';

export const STANDARD_INPUT = '-';

// Enough to show gzip, and any byte-order mark.
const SIGNATURE_BYTES = 4;

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory',
  EACCES: 'this user may not read it',
  Z_BUF_ERROR: 'its gzip stream is cut off',
};

export const nameOf = (file: string): string => (file === STANDARD_INPUT ? 'standard input' : file);

/** False for a pipe, which can be read only once and may never end. */
export function isRegularFile(file: string): boolean {
  try {
    return file !== STANDARD_INPUT && fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The content of a file, unpacked if it is gzip. The first chunk is long enough to show its encoding. */
export async function* bytesOf(file: string): AsyncGenerator<Buffer, void> {
  try {
    const chunks = withSignature(file === STANDARD_INPUT ? process.stdin : fs.createReadStream(file));
    const { value: first } = await chunks.next();
    if (!first) return;
    const all = prepended(first, chunks);
    const isGzip = first[0] === 0x1f && first[1] === 0x8b;
    // A failure anywhere in the pipeline also fails the reading of its last stream.
    yield* isGzip ? withSignature(pipeline(Readable.from(all), createGunzip(), () => undefined)) : all;
  } catch (error) {
    const fault = READ_FAULTS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new CommandError(`Cannot read ${nameOf(file)}: ${fault}.`);
  }
}

async function* withSignature(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes: Buffer = head ? Buffer.concat([head, chunk]) : chunk;
    head = head && bytes.length < SIGNATURE_BYTES ? bytes : undefined;
    if (!head) yield bytes;
  }
  if (head?.length) yield head;
}

async function* prepended(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  yield first;
  yield* rest;
}
