import { RawJson } from '../../../sdk/src/raw-json.js';

// JSON.parse rounds long numbers and moves keys such as "10", so payloads are laid out as text.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

/** Why a text is not JSON, or null if it is. */
export function jsonFault(text: string): string | null {
  try {
    JSON.parse(text);
    return null;
  } catch (error) {
    return `This is not JSON: ${(error as SyntaxError).message}`;
  }
}

/** The tokens of valid JSON, with the white space that lays them out between them. */
export function layOut(json: string): string[] {
  const pieces: string[] = [];
  let depth = 0;
  let previous = '';
  for (const [token] of json.matchAll(TOKEN)) {
    const opened = previous === '{' || previous === '[';
    const closes = token === '}' || token === ']';
    if (opened) depth++;
    if (closes) depth--;
    if (opened !== closes || previous === ',') pieces.push(`\n${'  '.repeat(depth)}`);
    else if (previous === ':') pieces.push(' ');
    pieces.push(token);
    previous = token;
  }
  return pieces;
}

export const indent = (json: string): string => layOut(json).join('');

/** For a box that may be left empty. */
export const optionalJsonFault = (text: string): string | null => (text.trim() ? jsonFault(text) : null);

export const optionalJson = (text: string): RawJson | null => (text.trim() ? new RawJson(text) : null);
