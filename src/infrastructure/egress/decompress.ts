import type { Transform } from 'node:stream';
import { constants, createBrotliDecompress, createInflateRaw, createUnzip } from 'node:zlib';
import type { EndpointResponse } from './request.js';

// Only the start of a long body is kept, so the input may end anywhere.
const ZLIB = { finishFlush: constants.Z_SYNC_FLUSH };
const BROTLI = { finishFlush: constants.BROTLI_OPERATION_FLUSH };

const unzip = (): Transform => createUnzip(ZLIB);

const DECODERS = new Map<string, (() => Transform)[]>([
  ['gzip', [unzip]],
  ['x-gzip', [unzip]],
  // Some servers leave out the zlib wrapper that this name promises.
  ['deflate', [unzip, () => createInflateRaw(ZLIB)]],
  ['br', [() => createBrotliDecompress(BROTLI)]],
]);

/** Some servers compress without being asked. A body that is not what its header says stays as it came. */
export async function decompressed(answer: EndpointResponse, keepBytes: number): Promise<EndpointResponse> {
  for (const createDecoder of DECODERS.get(answer.headers['content-encoding']?.toLowerCase() ?? '') ?? []) {
    const bytes = await decodeStart(createDecoder().end(answer.body), keepBytes).catch(() => undefined);
    if (bytes?.length) {
      return { ...answer, body: bytes.subarray(0, keepBytes), truncated: answer.truncated || bytes.length > keepBytes };
    }
  }
  return answer;
}

/** Stops just past what is kept, so a few bytes that expand to gigabytes cost no more than any others. */
async function decodeStart(decoder: AsyncIterable<Buffer>, keepBytes: number): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of decoder) {
    bytes = Buffer.concat([bytes, chunk], Math.min(bytes.length + chunk.length, keepBytes + 1));
    if (bytes.length > keepBytes) break;
  }
  return bytes;
}
