// Compiles a format's headers, its signatures among them.
import type { SigningKey } from '../signing/keys.js';
import { createSigner } from '../signing/signer.js';
import type { Format } from './format.js';
import { compileAround, compileHeaderText, compileSignatureText } from './header-template.js';
import type { TemplateScope } from './placeholders.js';

/** `scope.key` is the oldest of `keys`: the one that signs where there is room for only one signature. */
export type HeaderWriter = (scope: TemplateScope, keys: readonly SigningKey[], body: Buffer) => Record<string, string>;

type Signature = Format['signatures'][number];

const USER_AGENT = 'Hooklane';

export function compileHeaders(format: Format): HeaderWriter {
  const namesItsAgent = Object.keys(format.headers).some((name) => name.toLowerCase() === 'user-agent');
  const templates = namesItsAgent ? format.headers : { 'user-agent': USER_AGENT, ...format.headers };
  const plain = Object.entries(templates).map(([name, template]) => ({ name, read: compileHeaderText(template) }));
  const signatures = format.signatures.map((signature) => ({
    name: signature.header,
    prefix: compileSignatureText(signature.prefix ?? ''),
    separator: signature.separator,
    sign: compileSignature(format, signature),
  }));

  return (scope, keys, body) => {
    const headers: Record<string, string> = {};
    for (const { name, read } of plain) {
      const value = read(scope);
      if (value !== undefined) headers[name] = value;
    }
    for (const { name, prefix, separator, sign } of signatures) {
      for (const key of separator === undefined ? keys.slice(-1) : keys) {
        const start = Object.hasOwn(headers, name) ? `${headers[name] ?? ''}${separator ?? ''}` : prefix(scope);
        headers[name] = start + sign(key === scope.key ? scope : { ...scope, key }, key, body);
      }
    }
    return headers;
  };
}

function compileSignature(
  format: Format,
  signature: Signature,
): (scope: TemplateScope, key: SigningKey, body: Buffer) => string {
  const signer = createSigner(format, signature);
  const [beforeBody, afterBody] = compileAround(signature.signed, '{body}');
  const [before, after] = compileAround(signature.value, '{signature}');
  return (scope, key, body) => before(scope) + signer(key, [beforeBody(scope), body, afterBody(scope)]) + after(scope);
}
