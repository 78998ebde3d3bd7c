import { randomUUID } from 'node:crypto';

interface Splice {
  marker?: string;
  texts: string[];
}

// Set only during `stringifyJson`. Collecting through toJSON keeps the native serialiser, which a replacer slows down.
let splice: Splice | undefined;

/** Valid JSON text that `stringifyJson` inserts as it is, so that key order and number spelling survive. */
export class RawJson {
  constructor(readonly text: string) {}

  /** Any other serialiser, such as a logger's, gets the text as a string, which at least rounds nothing. */
  toJSON(): string {
    if (!splice) return this.text;
    splice.texts.push(this.text);
    // Drawn after the value was built and never sent, so no string in the value can imitate it.
    return (splice.marker ??= randomUUID());
  }
}

/** As JSON.stringify, except that each RawJson is inserted verbatim. */
export function stringifyJson(value: unknown): string {
  const outer = splice;
  const own: Splice = { texts: [] };
  splice = own;
  try {
    const json = JSON.stringify(value);
    if (own.marker === undefined) return json;
    let next = 0;
    return json.replaceAll(`"${own.marker}"`, () => own.texts[next++] ?? 'null');
  } finally {
    splice = outer;
  }
}
