import type { SignedPart, VerificationSteps } from './verification-steps.js';

// As in the Standard Webhooks libraries.
const TOLERANCE_SECONDS = 300;

type Line = string | false | undefined;

const quote = (text: string): string => JSON.stringify(text);
const lines = (...all: Line[]): string => all.filter((line) => typeof line === 'string').join('\n');
const camelCase = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());

const joined = (parts: SignedPart[], spell: (variable: string) => string = String): string =>
  parts
    .filter(Boolean)
    .map((part) => (typeof part === 'string' ? quote(part) : spell(part.variable)))
    .join(' + ');

const expectedOf = ({ around: [start, end] }: VerificationSteps): string =>
  joined([start, { variable: 'digest' }, end]);

export function nodeSnippet(steps: VerificationSteps): string {
  const { format, signature, prefix, before, after, time, around } = steps;
  const asymmetric = format.algorithm === 'ed25519';
  const imports = [
    signature.prehash && 'createHash',
    asymmetric ? 'createPublicKey, verify' : 'createHmac, timingSafeEqual',
  ];
  const bytesOf = (parts: SignedPart[]): Line => parts.length > 0 && `Buffer.from(${joined(parts, camelCase)})`;
  const pieces = [bytesOf(before), 'body', bytesOf(after)].filter(Boolean);
  const content = pieces.length > 1 ? `Buffer.concat([${pieces.join(', ')}])` : 'body';
  const keyPrefix = asymmetric ? (format.publicKeyPrefix ?? '') : signature.key === 'text' ? '' : format.secret.prefix;
  const keyText = `${asymmetric ? 'publicKey' : 'secret'}${keyPrefix && `.replace(/^${keyPrefix}/, "")`}`;
  const signatures = prefix ? 'header.slice(prefix.length)' : 'header';
  return lines(
    `import { ${imports.filter(Boolean).join(', ')} } from "node:crypto";`,
    '',
    '// body is a Buffer of the bytes received, not parsed JSON.',
    `export function isAuthentic(body, headers, ${asymmetric ? 'publicKey' : 'secret'}) {`,
    `  const header = headers[${quote(steps.header)}] ?? "";`,
    ...steps.fromHeaders.map(
      ({ variable, header }) => `  const ${camelCase(variable)} = headers[${quote(header)}] ?? "";`,
    ),
    prefix &&
      `  const [${['prefix', ...prefix.variables.map(camelCase)].join(', ')}] = /${prefix.pattern}/.exec(header) ?? [];`,
    prefix && '  if (prefix === undefined) return false;',
    time &&
      `  const age = Date.now() / 1000 - Number(${time.variable})${time.perSecond > 1 ? ` / ${time.perSecond}` : ''};`,
    time && `  if (!(Math.abs(age) <= ${TOLERANCE_SECONDS})) return false;`,
    '',
    `  const signed = ${signature.prehash ? `createHash("sha256").update(${content}).digest()` : content};`,
    asymmetric
      ? lines(
          `  const x = Buffer.from(${keyText}, "base64").toString("base64url");`,
          '  const key = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } });',
          `  const matches = (given) => verify(null, signed, key, Buffer.from(given${sliced(around, (from, to) => `.slice(${from}${to && `, ${to}`})`)}, ${quote(signature.encoding)}));`,
        )
      : lines(
          `  const key = ${signature.key === 'decoded' ? `Buffer.from(${keyText}, ${quote(format.secret.encoding)})` : keyText};`,
          `  const digest = createHmac(${quote(format.algorithm.replace('hmac-', ''))}, key).update(signed).digest(${quote(signature.encoding)});`,
          `  const expected = Buffer.from(${expectedOf(steps)});`,
          '  const matches = (given) => Buffer.byteLength(given) === expected.length && timingSafeEqual(Buffer.from(given), expected);',
        ),
    `  return ${signature.separator ? `${signatures}.split(${quote(signature.separator)}).some(matches)` : `matches(${signatures})`};`,
    '}',
  );
}

const PYTHON_ENCODERS = {
  hex: 'mac.hex()',
  base64: 'base64.b64encode(mac).decode()',
  base64url: 'base64.urlsafe_b64encode(mac).decode().rstrip("=")',
};

export function pythonSnippet(steps: VerificationSteps): string {
  const { format, signature, prefix, before, after, time, around } = steps;
  const asymmetric = format.algorithm === 'ed25519';
  const bytesOf = (parts: SignedPart[]): Line => parts.length > 0 && `(${joined(parts)}).encode()`;
  const content = [bytesOf(before), 'body', bytesOf(after)].filter(Boolean).join(' + ');
  const keyPrefix = asymmetric ? (format.publicKeyPrefix ?? '') : signature.key === 'text' ? '' : format.secret.prefix;
  const keyText = `${asymmetric ? 'public_key' : 'secret'}${keyPrefix && `.removeprefix(${quote(keyPrefix)})`}`;
  const decoded = (text: string, encoding: string): string =>
    encoding === 'hex' ? `bytes.fromhex(${text})` : `base64.urlsafe_b64decode(${text} + "==")`;
  const all = prefix ? 'header[prefix.end():]' : 'header';
  const signatures = signature.separator ? `${all}.split(${quote(signature.separator)})` : `[${all}]`;
  const code = lines(
    '# body is the bytes received, not parsed JSON.',
    `def is_authentic(body, headers, ${asymmetric ? 'public_key' : 'secret'}):`,
    `    header = headers.get(${quote(steps.header)}, "")`,
    ...steps.fromHeaders.map(({ variable, header }) => `    ${variable} = headers.get(${quote(header)}, "")`),
    prefix && `    prefix = re.match(${quote(prefix.pattern)}, header)\n    if not prefix:\n        return False`,
    ...(prefix?.variables ?? []).map((variable, index) => `    ${variable} = prefix[${index + 1}]`),
    time &&
      `    if not ${time.variable}.isdecimal() or abs(time.time() - float(${time.variable})${time.perSecond > 1 ? ` / ${time.perSecond}` : ''}) > ${TOLERANCE_SECONDS}:\n        return False`,
    '',
    `    signed = ${signature.prehash ? `hashlib.sha256(${content}).digest()` : content}`,
    asymmetric
      ? lines(
          `    key = Ed25519PublicKey.from_public_bytes(${decoded(keyText, 'base64')})`,
          `    for given in ${signatures}:`,
          '        with contextlib.suppress(InvalidSignature, ValueError):',
          `            key.verify(${decoded(`given${sliced(around, (from, to) => `[${from}:${to}]`)}`, signature.encoding)}, signed)`,
          '            return True',
          '    return False',
        )
      : lines(
          `    key = ${signature.key === 'decoded' ? decoded(keyText, format.secret.encoding) : `${keyText}.encode()`}`,
          `    mac = hmac.digest(key, signed, ${quote(format.algorithm.replace('hmac-', ''))})`,
          `    digest = ${PYTHON_ENCODERS[signature.encoding]}`,
          `    expected = (${expectedOf(steps)}).encode()`,
          `    return any(hmac.compare_digest(given.encode(), expected) for given in ${signatures})`,
        ),
  );
  const modules = ['base64', 'contextlib', 'hashlib', 'hmac', 're', 'time'].filter((name) =>
    new RegExp(`\\b${name}\\.`).test(code),
  );
  return lines(
    ...modules.map((name) => `import ${name}`),
    asymmetric && 'from cryptography.exceptions import InvalidSignature',
    asymmetric && 'from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey',
    '',
    code,
  );
}

/** The expression that cuts a signature out of what surrounds it, if anything does. */
function sliced([start, end]: VerificationSteps['around'], spell: (from: number, to: string) => string): string {
  return start || end ? spell(start.length, end && `-${end.length}`) : '';
}
