// Results go to standard output and all else to standard error. Nothing reaches a terminal without `visible`.
import Table from 'cli-table3';
import { RawJson, stringifyJson } from '../../../sdk/src/index.js';
import { messageOf } from '../../core/problems/message-of.js';
import { CommandError } from '../failure.js';
import { escapeControls } from './escape-controls.js';

/** Each heading, and how to find its cell. */
export type Columns<Item> = Record<string, (item: Item) => unknown>;

// Columns with spaces between them and no lines, which grep and awk can also read.
const EDGES = ['top', 'bottom'].flatMap((edge) => [edge, `${edge}-mid`, `${edge}-left`, `${edge}-right`]);
const BORDERS = [...EDGES, 'left', 'left-mid', 'mid', 'mid-mid', 'right', 'right-mid'];
const PLAIN = {
  chars: { ...Object.fromEntries(BORDERS.map((border) => [border, ''])), middle: '  ' },
  style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
};

export function printLine(text: string): Promise<void> {
  return write(`${escapeControls(text)}\n`);
}

/** A pipe or a file gets the text exactly. */
export function printJsonText(text: string, end = '\n'): Promise<void> {
  return write((process.stdout.isTTY ? escapeControls(text) : text) + end);
}

export function printJson(value: unknown): Promise<void> {
  return printJsonText(stringifyJson(value));
}

export function printTable<Item>(items: Item[], columns: Columns<Item>): Promise<void> {
  const cells = Object.values(columns);
  return printRows([Object.keys(columns), ...items.map((item) => cells.map((cell) => cell(item)))]);
}

/** One resource, with a line for each field that has a value. */
export function printRecord(record: object, { json }: { json?: boolean }): Promise<void> {
  if (json) return printJson(record);
  return printRows(Object.entries(record).filter(([, value]) => !['-', '{}'].includes(cellText(value))));
}

/** What was done: a sentence for a person, or the value for a script. */
export function printResult(value: unknown, sentence: string, { json }: { json?: boolean }): Promise<void> {
  return json ? printJson(value) : printLine(sentence);
}

export function printNote(text: string): void {
  process.stderr.write(`${escapeControls(text)}\n`);
}

export function pluralize(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

/** The start of a long text, for a cell. */
export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text;
}

function printRows(rows: unknown[][]): Promise<void> {
  const texts = rows.map((row) => row.map((value) => escapeControls(cellText(value))));
  // The last column needs no padding, which for a payload would be megabytes on every row.
  const table = new Table(PLAIN);
  table.push(...texts.map((row) => row.slice(0, -1)));
  const starts = table.toString().split('\n');
  return write(texts.map((row, index) => `${starts[index] ?? ''}  ${row.at(-1) ?? ''}\n`).join(''));
}

function cellText(value: unknown): string {
  if (value === null || value === undefined || value === '') return '-';
  if (typeof value === 'string' || value instanceof RawJson) return value.toString();
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value.join(', ') || '-';
  return stringifyJson(value);
}

/** Resolves once the reader has taken the text, so that a slow one holds the command back and fills no memory. */
async function write(text: string): Promise<void> {
  // The callback gets the error too.
  if (process.stdout.listenerCount('error') === 0) process.stdout.on('error', () => undefined);
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => process.stdout.write(text, done));
  // The reader, such as `head`, has all that it wants.
  if (error?.code === 'EPIPE') process.exit();
  if (error) throw new CommandError(`Cannot write the output: ${messageOf(error)}.`);
}
