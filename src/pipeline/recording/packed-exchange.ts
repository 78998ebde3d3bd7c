// The request and the response of a row of `successes`. A list of words is stored as JSON: first a text with one letter for
// each word, and then the words that have no letter of their own.
import { timeOfId } from '../../core/ids/id.js';
import type { RecordedRequest, RecordedResponse } from '../sending/attempt.js';
import { COMMON_WORDS } from './common-words.js';

/** The three columns. */
export interface PackedExchange {
  /** `[bytes, method, url]`, as plain JSON. */
  request: string;
  /** Names and values by turns. Null once erased. */
  requestHeaders: string | null;
  /** The body, and then the headers. Null once erased. */
  response: string | null;
}

/** What the row holds anyway, and headers often repeat. */
export interface RowValues {
  subscriptionId: string;
  eventId: string;
  type: string;
  startedAt: number;
}

const SPELLED_OUT = '!';
const ROW_LETTERS = '#$%&*';
const FIRST_COMMON_LETTER = '+'.charCodeAt(0);
const LETTERS = new Map(COMMON_WORDS.map((word, index) => [word, String.fromCharCode(FIRST_COMMON_LETTER + index)]));

/** In the order of `ROW_LETTERS`. */
function rowWordsOf({ subscriptionId, eventId, type, startedAt }: RowValues): string[] {
  return [eventId, subscriptionId, type, String(timeOfId(eventId)), String(Math.floor(startedAt / 1000))];
}

/** True of a success with no transform, whose answer is whole and is text. */
export const isPackable = (request: RecordedRequest, response: RecordedResponse): boolean =>
  request.body === null && response.encoding === 'utf8' && !response.truncated;

export function packExchange(request: RecordedRequest, response: RecordedResponse, row: RowValues): PackedExchange {
  const rowWords = rowWordsOf(row);
  return {
    request: JSON.stringify([request.bytes, request.method, request.url]),
    requestHeaders: pack(withHeaders([], request.headers), rowWords),
    response: pack(withHeaders([response.body], response.headers), rowWords),
  };
}

export function unpackExchange(
  packed: PackedExchange,
  row: RowValues,
): { request: RecordedRequest; response: RecordedResponse } {
  const rowWords = rowWordsOf(row);
  const [bytes, method, url] = JSON.parse(packed.request) as [number, string, string];
  const [body = '', ...responseHeaders] = unpack(packed.response, rowWords);
  const headers = headersOf(unpack(packed.requestHeaders, rowWords));
  const request: RecordedRequest = { method, url, headers, bytes, body: null, truncated: false };
  const response: RecordedResponse = { headers: headersOf(responseHeaders), body, encoding: 'utf8', truncated: false };
  if (packed.requestHeaders === null) request.erased = true;
  if (packed.response === null) response.erased = true;
  return { request, response };
}

function pack(words: string[], rowWords: string[]): string {
  const packed = [''];
  let letters = '';
  for (const word of words) {
    const letter = ROW_LETTERS.charAt(rowWords.indexOf(word)) || LETTERS.get(word);
    letters += letter ?? SPELLED_OUT;
    if (!letter) packed.push(word);
  }
  packed[0] = letters;
  return JSON.stringify(packed);
}

function unpack(packed: string | null, rowWords: string[]): string[] {
  const [letters = '', ...spelledOut] = JSON.parse(packed ?? '[]') as string[];
  return Array.from(letters, (letter) => {
    if (letter === SPELLED_OUT) return spelledOut.shift() ?? '';
    // A later release may know more words.
    return rowWords[ROW_LETTERS.indexOf(letter)] ?? COMMON_WORDS[letter.charCodeAt(0) - FIRST_COMMON_LETTER] ?? '?';
  });
}

function withHeaders(words: string[], headers: Record<string, string>): string[] {
  for (const name in headers) words.push(name, headers[name] ?? '');
  return words;
}

function headersOf(words: string[]): Record<string, string> {
  return Object.fromEntries(words.flatMap((word, index) => (index % 2 === 0 ? [[word, words[index + 1] ?? '']] : [])));
}
