import type { Format } from '../api/types.js';

/** Text as it is, or the value of a variable. */
export type SignedPart = string | { variable: string };

/** How to check a format's first signature, in terms that any language can spell out. */
export interface VerificationSteps {
  format: Format;
  signature: Format['signatures'][number];
  /** In lower case. */
  header: string;
  /** Variables that other headers hold. */
  fromHeaders: { variable: string; header: string }[];
  /** Matches what the header starts with. Its groups are `variables`. */
  prefix?: { pattern: string; variables: string[] };
  /** What is signed before the body, and after it. */
  before: SignedPart[];
  after: SignedPart[];
  /** What stands before the signature in the header, and after it. */
  around: [string, string];
  /** The signed time, and how many of its units make a second. */
  time?: { variable: string; perSecond: number };
}

const VARIABLES: Record<string, string> = {
  '{id}': 'message_id',
  '{now.seconds}': 'seconds',
  '{now.ms}': 'milliseconds',
};

const piecesOf = (template: string): string[] => template.split(/(\{[^{}]+\})/).filter(Boolean);
const isPlaceholder = (piece: string): boolean => piece.startsWith('{');
const variableOf = (placeholder: string): string =>
  VARIABLES[placeholder] ?? placeholder.slice(1, -1).replace(/\W/g, '_');

/** Undefined for a custom format that signs something which a receiver cannot read plainly from the request. */
export function verificationStepsOf(
  format: Format,
  subscription: { id: string; tenantId: string },
): VerificationSteps | undefined {
  const [signature] = format.signatures;
  if (!signature) return undefined;
  const [start = '', end = ''] = signature.value.split('{signature}');
  if (/[{}]/.test(start + end) || /\{\{|\}\}/.test(signature.signed + (signature.prefix ?? ''))) return undefined;

  const prefix = piecesOf(signature.prefix ?? '');
  const constants: Record<string, string> = { '{subscription}': subscription.id, '{tenant}': subscription.tenantId };
  const signed = [...new Set(piecesOf(signature.signed).filter(isPlaceholder))];
  const fromHeaders: VerificationSteps['fromHeaders'] = [];
  for (const placeholder of signed) {
    if (placeholder === '{body}' || placeholder in constants || prefix.includes(placeholder)) continue;
    const header = Object.keys(format.headers).find((name) => format.headers[name] === placeholder);
    if (header === undefined) return undefined;
    fromHeaders.push({ variable: variableOf(placeholder), header: header.toLowerCase() });
  }

  const partsOf = (template = ''): SignedPart[] =>
    piecesOf(template).map((piece) =>
      isPlaceholder(piece) ? (constants[piece] ?? { variable: variableOf(piece) }) : piece,
    );
  const [before, after] = signature.signed.split('{body}');
  const pattern = prefix
    .map((piece) => (isPlaceholder(piece) ? '(.+?)' : piece.replace(/[\\^$.*+?()[\]|/]/g, '\\$&')))
    .join('');
  const time = ['{now.seconds}', '{now.ms}'].find((placeholder) => signed.includes(placeholder));
  return {
    format,
    signature,
    header: signature.header.toLowerCase(),
    fromHeaders,
    prefix:
      prefix.length > 0
        ? { pattern: `^${pattern}`, variables: prefix.filter(isPlaceholder).map(variableOf) }
        : undefined,
    before: partsOf(before),
    after: partsOf(after),
    around: [start, end],
    time: time ? { variable: variableOf(time), perSecond: time === '{now.ms}' ? 1000 : 1 } : undefined,
  };
}
