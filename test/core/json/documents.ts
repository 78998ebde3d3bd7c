import fc from 'fast-check';

/** The same cases on every run, so that a failure is never luck. */
export const SEEDED = { seed: 7420, numRuns: 300 };

export interface Document {
  /** With whitespace between its tokens. */
  loose: string;
  minified: string;
}

const gap = fc.constantFrom('', '', ' ', '\n', '\r\n', '\t  ');

// Made of the pieces that mislead a slicer: structure inside strings, and runs of backslashes before a quote.
const string = fc
  .array(
    fc.constantFrom(
      'a',
      ' ',
      '{',
      '}',
      '[',
      ']',
      ',',
      ':',
      '1',
      'é',
      '😊',
      '\\\\',
      '\\"',
      '\\n',
      '\\u0000',
      '\\/',
      'data',
    ),
    { maxLength: 5 },
  )
  .map((pieces) => `"${pieces.join('')}"`);

const scalar = fc.oneof(
  string,
  fc.constantFrom('true', 'false', 'null', '0', '-0', '1.10', '1E+2', '2e-7', '8202522731445525542'),
  fc.integer().map(String),
);

function padded(token: fc.Arbitrary<string>): fc.Arbitrary<Document> {
  return fc.tuple(gap, token, gap).map(([before, text, after]) => ({ loose: before + text + after, minified: text }));
}

function enclosed(open: string, item: fc.Arbitrary<Document>, close: string): fc.Arbitrary<Document> {
  return fc.tuple(gap, fc.array(item, { maxLength: 4 })).map(([space, items]) => ({
    loose: space + open + items.map(({ loose }) => loose).join(',') + space + close,
    minified: open + items.map(({ minified }) => minified).join(',') + close,
  }));
}

export const { document, array, object } = fc.letrec<Record<'document' | 'array' | 'object', Document>>((tie) => ({
  document: fc.oneof({ maxDepth: 4 }, padded(scalar), tie('array'), tie('object')),
  array: enclosed('[', tie('document'), ']'),
  object: enclosed(
    '{',
    fc
      .tuple(
        padded(
          fc.oneof(string, fc.constantFrom('"data"', '"d\\u0061ta"', '"10"', '"2"', '"__proto__"', '"constructor"')),
        ),
        tie('document'),
      )
      .map(([key, value]) => ({ loose: `${key.loose}:${value.loose}`, minified: `${key.minified}:${value.minified}` })),
    '}',
  ),
}));
