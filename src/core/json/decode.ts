import { TextDecoder } from 'node:util';
import { Problem } from '../problems/problem.js';
import { lineAndColumnOf } from './characters.js';
import type { TextOrigin } from './syntax-problem.js';

// UTF-32LE comes before UTF-16LE, whose mark is the first half of its own.
const BYTE_ORDER_MARKS: readonly (readonly [string, readonly number[]])[] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

// The search for a bad byte goes by blocks of this size, then through one block byte by byte.
const SEARCH_BLOCK = 4096;

const UTF_8 = strictDecoder('utf-8');

/** Where some bytes stand in their input, and how its author can name another charset. */
interface Part {
  origin: TextOrigin;
  example: string;
}

const WHOLE_BODY: Part = {
  origin: { position: 0, line: 1 },
  example: 'Content-Type: application/json; charset=windows-1252',
};

/**
 * Turns bytes into text, and never guesses at a character. A byte-order mark decides the encoding, then the zero bytes
 * of UTF-16 and UTF-32, then the declared charset; the default is UTF-8.
 */
export function decodeText(bytes: Uint8Array, charset?: string): string {
  return decodePart(bytes, encodingOf(bytes, charset), WHOLE_BODY);
}

/** The encoding of an input that starts with these bytes, of which four are enough. */
export function encodingOf(bytes: Uint8Array, charset: string | undefined): string {
  return encodingShownBy(bytes) ?? encodingNamed(charset);
}

/** Decodes whole lines of a longer input. */
export function decodePart(bytes: Uint8Array, encoding: string, part: Part): string {
  // A marked file that is read as plain text and saved with a mark again has two.
  return decodeAs(bytes, encoding, part).replace(/^\ufeff+/, '');
}

function decodeAs(bytes: Uint8Array, encoding: string, part: Part): string {
  if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding, part);
  try {
    if (encoding === 'utf-8') return UTF_8.decode(bytes);
    // In one call Node 20 reads windows-1252 as Latin-1, which loses the euro sign and curly quotes. A stream is right.
    const decoder = strictDecoder(encoding);
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const offset = firstInvalidByte(bytes, encoding);
    const before = strictDecoder(encoding).decode(bytes.subarray(0, offset), { stream: true });
    throw invalidBytes(bytes, offset, before, encoding, part);
  }
}

function strictDecoder(encoding: string): TextDecoder {
  return new TextDecoder(encoding, { fatal: true });
}

function encodingShownBy(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  // JSON starts with an ASCII character, so zero bytes around the first one give its width and order.
  if (bytes[0] === 0) return bytes[1] === 0 ? 'utf-32be' : 'utf-16be';
  if (bytes[1] === 0) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le';
  return undefined;
}

function encodingNamed(charset: string | undefined): string {
  // TextDecoder takes "ascii" for windows-1252, which would garble UTF-8 from a client that mislabels it.
  // UTF-16 and UTF-32 would have shown themselves by their zero bytes, so here they are mislabels too.
  if (!charset || /^(utf-?(8|16|32)([lb]e)?|(us-)?ascii)$/i.test(charset)) return 'utf-8';
  try {
    return strictDecoder(charset).encoding;
  } catch {
    throw new Problem(415, 'unsupported_charset', `The charset ${JSON.stringify(charset)} is not known. Use UTF-8.`);
  }
}

/** TextDecoder lacks UTF-32, which PowerShell writes on request. */
function decodeUtf32(bytes: Uint8Array, encoding: string, part: Part): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let block = 0; block < bytes.length; block += SEARCH_BLOCK) {
    const codes: number[] = [];
    for (let at = block; at < Math.min(block + SEARCH_BLOCK, bytes.length); at += 4) {
      const code = at + 4 <= bytes.length ? view.getUint32(at, encoding === 'utf-32le') : Infinity;
      const isCharacter = code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
      if (!isCharacter) throw invalidBytes(bytes, at, text + String.fromCodePoint(...codes), encoding, part);
      codes.push(code);
    }
    text += String.fromCodePoint(...codes);
  }
  return text;
}

/** A decoder does not say where it failed, so this feeds one until it does. */
function firstInvalidByte(bytes: Uint8Array, encoding: string): number {
  const soundUpTo = (start: number, step: number): number => {
    const decoder = strictDecoder(encoding);
    decoder.decode(bytes.subarray(0, start), { stream: true });
    let sound = start;
    try {
      for (let at = start; at < bytes.length; at += step) {
        if (decoder.decode(bytes.subarray(at, at + step), { stream: true })) sound = Math.min(at + step, bytes.length);
      }
    } catch {
      // `sound` is just past the last whole character.
    }
    return sound;
  };
  // The bad sequence may begin in the block before the one that fails.
  return soundUpTo(Math.max(0, soundUpTo(0, SEARCH_BLOCK) - SEARCH_BLOCK), 1);
}

function invalidBytes(bytes: Uint8Array, offset: number, textBefore: string, encoding: string, part: Part): Problem {
  const { origin, example } = part;
  const { line, column } = lineAndColumnOf(textBefore, textBefore.length);
  const byte = (bytes[offset] ?? 0).toString(16).padStart(2, '0');
  return new Problem(
    400,
    'invalid_encoding',
    `The text is not valid ${encoding.toUpperCase()} at byte ${origin.position + offset} (0x${byte}; line ${origin.line + line - 1}, column ${column}). ` +
      `Save it as UTF-8, or name its charset, as in "${example}".`,
  );
}
