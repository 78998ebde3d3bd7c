import { lineAndColumnOf } from '../../core/json/characters.js';
import { decodePart, encodingOf } from '../../core/json/decode.js';
import type { TextOrigin } from '../../core/json/syntax-problem.js';
import { option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { bytesOf, nameOf } from './bytes.js';

export interface TextFile {
  /** A path, or `-` for standard input. */
  file: string;
  /** For a file that does not show its own. */
  encoding?: string | undefined;
}

/** Whole lines of a file, and where they start. */
export interface LineBlock {
  text: string;
  origin: TextOrigin;
}

// What must be parsed in one piece takes several times its size in memory.
const LARGEST_PIECE = 64 * 1024 * 1024;

export const ENCODING_OPTION = option('--encoding <charset>', 'for a file that is not Unicode, such as windows-1252');

/** Reads a file in blocks of whole lines, each as soon as it has come. */
export async function* blocksOf({ file, encoding: charset }: TextFile): AsyncGenerator<LineBlock, void> {
  let encoding: string | undefined;
  let held: Buffer[] = [];
  let heldBytes = 0;
  let offset = 0;
  let origin: TextOrigin = { position: 0, line: 1 };
  const decode = (bytes: Buffer): LineBlock => {
    const part = { origin: { position: offset, line: origin.line }, example: '--encoding windows-1252' };
    const block = { text: decodePart(bytes, encoding ?? 'utf-8', part), origin };
    const { length } = block.text;
    offset += bytes.length;
    origin = { position: origin.position + length, line: origin.line + lineAndColumnOf(block.text, length).line - 1 };
    return block;
  };

  for await (const chunk of bytesOf(file)) {
    encoding ??= encodingOf(chunk, charset);
    const end = endOfLastLine(chunk, heldBytes, encoding);
    if (end > 0) {
      yield decode(Buffer.concat([...held, chunk.subarray(0, end)]));
      [held, heldBytes] = [[], 0];
    }
    held.push(chunk.subarray(end));
    heldBytes += chunk.length - end;
    if (heldBytes > LARGEST_PIECE) throw tooLarge(`Line ${origin.line} of ${nameOf(file)}`);
  }
  if (heldBytes > 0) yield decode(Buffer.concat(held));
}

/** All that is left of a file, after `start`. */
export async function joinBlocks(blocks: AsyncIterable<LineBlock>, file: string, start = ''): Promise<string> {
  let text = start;
  for await (const block of blocks) {
    text += block.text;
    if (text.length > LARGEST_PIECE) throw tooLarge(`The JSON in ${nameOf(file)}`);
  }
  return text;
}

export function readText(source: TextFile): Promise<string> {
  return joinBlocks(blocksOf(source), source.file);
}

/** The index past the chunk's last line end, or 0. The chunk starts `before` bytes into a line. */
function endOfLastLine(chunk: Buffer, before: number, encoding: string): number {
  const width = { 'utf-16': 2, 'utf-32': 4 }[encoding.slice(0, 'utf-16'.length)] ?? 1;
  const last = chunk.length - ((before + chunk.length) % width) - width;
  for (let at = last; at >= 0; at -= width) {
    const unit = encoding.endsWith('be') ? chunk.readUIntBE(at, width) : chunk.readUIntLE(at, width);
    // A CR at the very end may be half of a CR LF.
    if (unit === 0x0a || (unit === 0x0d && at < last)) return at + width;
  }
  return 0;
}

function tooLarge(what: string): CommandError {
  return new CommandError(
    `${what} is over the limit of ${LARGEST_PIECE / 1024 ** 2} MiB. Write JSON Lines, with one item on each line, which may be any size in all.`,
  );
}
