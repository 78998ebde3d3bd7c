import { runToEnd, type Steps } from '../flow/steps.js';
import { Problem } from '../problems/problem.js';
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  isWhitespace,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from './characters.js';
import { describePosition, invalidJson, type TextOrigin } from './syntax-problem.js';

// Far deeper than real documents, and shallow enough for every recursive parser that a subscriber may use.
export const MAX_NESTING = 128;

// Joining as the scan goes keeps a body with millions of gaps from holding millions of slices.
const PIECES_PER_JOIN = 4096;

// About a millisecond of dense JSON.
const CHARACTERS_PER_STEP = 64 * 1024;

const NUMBER_OR_LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
// Everything but a control character, a quote and a backslash.
const PLAIN_RUN = /[ !#-[\]-\uffff]*/y;

export interface MinifyOptions {
  /** Levels around the user's own value, such as an event's envelope, which do not count toward the nesting limit. */
  wrappers?: number;
  /** Where the text begins, when it is one line of a longer body. */
  origin?: TextOrigin;
}

/** Validates JSON and strips the whitespace between its tokens. Every other character stays as it was written. */
export function minifyJson(text: string, options: MinifyOptions = {}): string {
  return runToEnd(minifyInSteps(text, options));
}

export function minifyInSteps(text: string, options: MinifyOptions = {}): Steps<string> {
  return new Minifier(text, options).run();
}

/**
 * One value, and each object that follows it with no comma between, as when JSON Lines has lost its line ends. Undefined
 * comes between the steps of a long one.
 */
export function* minifyEach(text: string, options: MinifyOptions = {}): Generator<string | undefined, void> {
  const minifier = new Minifier(text, options);
  do yield yield* minifier.run({ objectMayFollow: true });
  while (!minifier.isAtEnd);
}

/** One pass that builds no values and keeps its own stack, so neither size nor depth can exhaust the process. */
class Minifier {
  private at = 0;
  /** The closing character of each open object and array. */
  private readonly closers: number[] = [];
  private keptFrom = 0;
  private pieces: string[] = [];
  private joined = '';

  constructor(
    private readonly text: string,
    private readonly options: MinifyOptions,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  *run(next?: { objectMayFollow: true }): Steps<string> {
    while (this.readUpTo(this.at + CHARACTERS_PER_STEP)) yield;
    const code = this.peek();
    if (!this.isAtEnd && !(next && code === OPEN_BRACE)) this.fail('the end of the JSON');
    const json = this.joined + this.pieces.join('') + this.text.slice(this.keptFrom, this.at);
    this.joined = '';
    this.pieces.length = 0;
    this.keptFrom = this.at;
    return json;
  }

  /** Whether there is more to read. */
  private readUpTo(end: number): boolean {
    do {
      this.descend();
      if (!this.advance()) return false;
    } while (this.at < end);
    return true;
  }

  /** Opens objects and arrays until it has read a scalar or stands in an empty one. */
  private descend(): void {
    let code = this.peek();
    while (code === OPEN_BRACE || code === OPEN_BRACKET) {
      const closer = code === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
      if (this.closers.push(closer) > MAX_NESTING + (this.options.wrappers ?? 0)) this.failOnDepth();
      this.at++;
      if (this.peek() === closer) return;
      if (closer === CLOSE_BRACE) this.readKey();
      code = this.peek();
    }
    if (code === QUOTE) this.readString();
    else if (!this.read(NUMBER_OR_LITERAL)) this.fail('a value');
  }

  /** Closes whatever ends here, and tells whether another value follows. */
  private advance(): boolean {
    for (let closer = this.closers.at(-1); closer !== undefined; closer = this.closers.at(-1)) {
      const code = this.peek();
      if (code !== COMMA && code !== closer) this.fail(`"," or "${String.fromCharCode(closer)}"`);
      this.at++;
      if (code === COMMA) {
        if (closer === CLOSE_BRACE) this.readKey();
        return true;
      }
      this.closers.pop();
    }
    return false;
  }

  private readKey(): void {
    if (this.peek() !== QUOTE) this.fail('a field name in double quotes');
    this.readString();
    if (this.peek() !== COLON) this.fail('":"');
    this.at++;
  }

  private readString(): void {
    this.at++;
    for (;;) {
      this.read(PLAIN_RUN);
      const code = this.text.charCodeAt(this.at);
      if (code === QUOTE) break;
      if (code !== BACKSLASH) this.fail('a closing double quote');
      if (!this.read(ESCAPE)) this.fail('an escape such as \\n, \\" or \\u00e9');
    }
    this.at++;
  }

  private read(token: RegExp): boolean {
    token.lastIndex = this.at;
    if (!token.test(this.text)) return false;
    this.at = token.lastIndex;
    return true;
  }

  /** The first character of the next token, or NaN at the end. Whitespace before it is dropped. */
  private peek(): number {
    const code = this.text.charCodeAt(this.at);
    if (code > SPACE || !isWhitespace(code)) return code;

    if (this.pieces.push(this.text.slice(this.keptFrom, this.at)) === PIECES_PER_JOIN) {
      this.joined += this.pieces.join('');
      this.pieces = [];
    }
    while (isWhitespace(this.text.charCodeAt(this.at))) this.at++;
    this.keptFrom = this.at;
    return this.text.charCodeAt(this.at);
  }

  private fail(expected: string): never {
    throw invalidJson(this.text, this.at, expected, this.options.origin);
  }

  private failOnDepth(): never {
    const where = describePosition(this.text, this.at, this.options.origin);
    throw new Problem(
      422,
      'nesting_too_deep',
      `The JSON is nested deeper than the limit of ${MAX_NESTING} levels at ${where}. Flatten it.`,
    );
  }
}
