import { Problem } from '../problems/problem.js';
import { codePointName, lineAndColumnOf } from './characters.js';

/** The start of one line within a longer body. */
export interface TextOrigin {
  position: number;
  line: number;
}

interface Slip {
  /** Must match the start of the text. */
  start?: RegExp;
  /** Must match the text up to the fault. */
  before?: RegExp;
  /** Must match the text from the fault on. */
  from?: RegExp;
  /** Must match what the scanner expected. */
  expected?: RegExp;
  cure: string;
}

// Enough text on either side of a fault to recognise a slip, and so little that no pattern can be slow.
const CONTEXT = 80;

const CSV_ROW = /^("[^"\r\n]*"|\w[\w .@-]*)[,;\t]\S/;
const WHAT_IS_READ =
  'Give JSON: an object or, where several are taken, an array or JSON Lines with one object on each line.';

// The first that fits wins.
const SLIPS: readonly Slip[] = [
  { before: /^\s*$/, from: /^$/, cure: 'It is empty. Send JSON, such as {"name": "value"}.' },
  { start: CSV_ROW, cure: `This looks like CSV, which is not read. ${WHAT_IS_READ}` },
  { start: /^\s*<[?!a-z]/i, cure: `This looks like XML or HTML, which is not read. ${WHAT_IS_READ}` },
  { start: /^(---|(- )?[\w-]+:)\s/, cure: `This looks like YAML, which is not read here. ${WHAT_IS_READ}` },
  { from: /^$/, cure: 'It stops early: look for a missing quote or bracket, or for text that was cut off.' },
  { expected: /escape/, cure: 'Write a backslash itself as \\\\.' },
  { expected: /closing/, cure: 'Close the string, or write a line break in it as \\n and a tab as \\t.' },
  { before: /^$/, from: /^@/, cure: 'This looks like a file name. With curl, send a file by --data-binary @file.' },
  { before: /^$/, from: /^([\w.[\]%-]+=|%7B)/i, cure: 'This looks like a form. Send JSON, such as {"name": "value"}.' },
  { before: /^$/, from: /^--/, cure: 'This looks like a multipart form. With curl, use --data-binary instead of -F.' },
  {
    before: /^$/,
    from: /^'/,
    cure: 'The shell passed its single quotes along, as cmd.exe does. Put the JSON in a file and send the file.',
  },
  { from: /^\\"/, cure: 'The quotes are escaped once too often. Remove the backslashes before them.' },
  { from: /^```/, cure: 'This looks like a Markdown code fence. Remove the lines of backticks.' },
  { from: /^['‘’“”]/, cure: 'JSON takes straight double quotes (") only.' },
  { from: /^(\/[/*]|#)/, cure: 'JSON has no comments. Remove it.' },
  { before: /,\s*$/, from: /^[}\]]/, cure: 'Remove the comma after the last item.' },
  {
    expected: /field name/,
    from: /^[\p{L}_$]/u,
    cure: 'If you typed the quotes, the shell removed them: put single quotes around the JSON, or send it from a file.',
  },
  { expected: /value/, from: /^(True|False|None|TRUE|FALSE|NULL)\b/, cure: 'JSON spells these true, false and null.' },
  { expected: /value/, from: /^(NaN|-?Infinity|undefined)\b/, cure: 'JSON has no such value. Send null or a string.' },
  { expected: /value/, from: /^\p{L}/u, cure: 'Put text in double quotes.' },
  { before: /0$/, from: /^\d/, cure: 'A number cannot start with 0. Drop the zero, or send a string.' },
  {
    expected: /the end/,
    from: /^[{[]/,
    cure: 'Send one JSON value. Several events go to the batch route, as an array or with one whole event on each line.',
  },
  { expected: /","/, from: /^["{[]/, cure: 'A comma is probably missing before it.' },
];

export function invalidJson(text: string, index: number, expected: string, origin?: TextOrigin): Problem {
  const fault = `expected ${expected} but found ${describe(text, index, origin)}`;
  const detail = `The JSON is not valid at ${describePosition(text, index, origin)}: ${fault}. ${cureFor(text, index, expected)}`;
  return new Problem(400, 'invalid_json', detail, {
    errors: origin ? [{ path: `line ${origin.line}`, message: `is not valid JSON: ${fault}` }] : [],
  });
}

/** Positions count from 0, as those of JSON.parse do. */
export function describePosition(text: string, index: number, origin: TextOrigin = { position: 0, line: 1 }): string {
  const { line, column } = lineAndColumnOf(text, index);
  return `position ${origin.position + index} (line ${origin.line + line - 1}, column ${column})`;
}

function describe(text: string, index: number, origin?: TextOrigin): string {
  const code = text.codePointAt(index);
  if (code === undefined) return origin ? 'the end of the line' : 'the end of the text';
  const character = String.fromCodePoint(code);
  if (/[\p{C}\p{Z}]/u.test(character)) return `the character ${codePointName(code)}`;
  return character === '"' ? 'a double quote' : `"${character}"`;
}

function cureFor(text: string, index: number, expected: string): string {
  const before = text.slice(Math.max(0, index - CONTEXT), index);
  const from = text.slice(index, index + CONTEXT);
  const start = text.slice(0, CONTEXT);
  const fits = (slip: Slip): boolean =>
    (slip.start?.test(start) ?? true) &&
    (slip.before?.test(before) ?? true) &&
    (slip.from?.test(from) ?? true) &&
    (slip.expected?.test(expected) ?? true);
  return SLIPS.find(fits)?.cure ?? 'Correct it and try again.';
}
