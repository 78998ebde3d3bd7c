// A backup is this, in gzip, whose checksum and length show any damage:
//
//   hooklane-backup 1\n     the version of this layout
//   {…}\n                   the manifest
//   <length>\n<bytes>…0\n   for each table of the manifest: its rows in COPY's text format, in chunks
import { pipeline, type Readable } from 'node:stream';
import { createGunzip, createGzip, type Gzip } from 'node:zlib';
import { messageOf } from '../../core/problems/message-of.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { errorCode } from '../database/errors.js';
import { type Manifest, manifestSchema, type BackedUpTable } from './manifest.js';

const SIGNATURE = 'hooklane-backup ';
const VERSION = '1';
// The snapshot holds back vacuum for as long as the backup takes, so speed counts for more than size.
const COMPRESSION_LEVEL = 1;
// Each chunk that zlib returns is a trip to a worker thread.
const CHUNK_BYTES = 256 * 1024;
// Ten years of partitions make a manifest of about 4 MB.
const LONGEST_LINE = 16 * 1024 * 1024;

export const compressor = (): Gzip => createGzip({ level: COMPRESSION_LEVEL, chunkSize: CHUNK_BYTES });

/** The bytes of a backup, before {@link compressor}. */
export async function* archiveOf(
  manifest: Manifest,
  rowsOf: (table: BackedUpTable) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer | string> {
  yield `${SIGNATURE}${VERSION}\n${JSON.stringify(manifest)}\n`;
  for (const table of manifest.tables) {
    for await (const chunk of rowsOf(table)) yield Buffer.concat([Buffer.from(`${chunk.length}\n`), chunk]);
    yield '0\n';
  }
}

/** Reads a backup once, from its start: the manifest, then each table's rows, then the end. */
export class ArchiveReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private unread: Buffer = Buffer.alloc(0);
  private recognised = false;

  constructor(
    compressed: Readable,
    private readonly name: string,
  ) {
    // An error in either stream comes out of the iterator.
    const plain = pipeline(compressed, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined);
    this.chunks = plain[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
  }

  async manifest(): Promise<Manifest> {
    const first = await this.line();
    if (!first.startsWith(SIGNATURE)) throw this.damage();
    if (first !== SIGNATURE + VERSION) {
      throw new StartUpError(`${this.name} was written by a newer Hooklane. Restore it with that release.`);
    }
    this.recognised = true;
    const text = await this.line();
    try {
      return manifestSchema.parse(JSON.parse(text));
    } catch {
      throw this.damage();
    }
  }

  /** The next table's rows. */
  async *rows(): AsyncGenerator<Buffer> {
    for (let line = await this.line(); line !== '0'; line = await this.line()) {
      if (!/^\d+$/.test(line)) throw this.damage();
      for (let left = Number(line); left > 0;) {
        if (this.unread.length === 0 && !(await this.readMore())) throw this.damage();
        const part = this.take(left);
        left -= part.length;
        yield part;
      }
    }
  }

  /** Only once this has returned is what was read known to be what was written. */
  async end(): Promise<void> {
    if (this.unread.length > 0 || (await this.readMore())) throw this.damage();
  }

  private async line(): Promise<string> {
    while (!this.unread.includes('\n')) {
      if (this.unread.length > LONGEST_LINE || !(await this.readMore())) throw this.damage();
    }
    return this.take(this.unread.indexOf('\n') + 1)
      .toString()
      .slice(0, -1);
  }

  private take(most: number): Buffer {
    const taken = this.unread.subarray(0, most);
    this.unread = this.unread.subarray(most);
    return taken;
  }

  private async readMore(): Promise<boolean> {
    const next = await this.chunks.next().catch((error: unknown) => {
      if (errorCode(error).startsWith('Z_')) throw this.damage();
      throw new StartUpError(`Cannot read ${this.name}: ${messageOf(error)}.`);
    });
    if (!next.done) this.unread = Buffer.concat([this.unread, next.value]);
    return !next.done;
  }

  private damage(): StartUpError {
    return new StartUpError(
      this.recognised
        ? `${this.name} is cut short or damaged, so nothing was restored. Use another copy.`
        : `${this.name} is damaged or is not a backup. Give a file as "hooklane backup" wrote it, still compressed.`,
    );
  }
}
