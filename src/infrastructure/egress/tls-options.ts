import { createHash, createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { createSecureContext, type SecureContext } from 'node:tls';
import { EgressError, systemCodeOf } from './egress-error.js';
import type { RequestTarget } from './endpoint-url.js';
import type { TlsOptions } from './request.js';

interface TlsFault {
  field: 'ca' | 'cert' | 'key';
  /** Continues a sentence that starts with the field's name. */
  message: string;
}

const NOT_CERTIFICATES = 'must be one or more whole certificates in PEM, starting with -----BEGIN CERTIFICATE-----';

const identities = new WeakMap<TlsOptions, string>();
const contexts = new WeakMap<TlsOptions, SecureContext>();

export function tlsFault(tls: TlsOptions): TlsFault | undefined {
  const { ca, cert, key } = tidy(tls);
  if (ca !== undefined && !readCertificates(ca)) return { field: 'ca', message: NOT_CERTIFICATES };
  if (cert === undefined) {
    return key === undefined ? undefined : { field: 'cert', message: 'is required when a key is given' };
  }
  const leaf = readCertificates(cert)?.[0];
  if (!leaf) return { field: 'cert', message: NOT_CERTIFICATES };
  if (key === undefined) return { field: 'key', message: 'is required when a cert is given' };
  if (/^(-----BEGIN |Proc-Type: 4,)ENCRYPTED/m.test(key)) {
    return { field: 'key', message: 'is protected by a passphrase; give it without one' };
  }
  const privateKey = readPrivateKey(key);
  if (!privateKey) return { field: 'key', message: 'must be a whole private key in PEM' };
  if (!leaf.checkPrivateKey(privateKey)) {
    return { field: 'key', message: 'does not belong to the first certificate in cert' };
  }
  try {
    createSecureContext({ cert, key });
    return undefined;
  } catch (error) {
    return { field: 'cert', message: `cannot be used for TLS (${systemCodeOf(error)}); issue a new one` };
  }
}

/** The same for options with the same content, which alone may share a connection or a token. */
export function tlsIdentity(tls: TlsOptions): string {
  let identity = identities.get(tls);
  if (identity === undefined) {
    identity = createHash('sha256')
      .update(JSON.stringify(tidy(tls)))
      .digest('base64');
    identities.set(tls, identity);
  }
  return identity;
}

/** The same for requests that may share a connection or a TLS session. */
export function destinationOf({ origin, secure }: RequestTarget, tls: TlsOptions | undefined): string {
  return tls && secure ? `${origin} ${tlsIdentity(tls)}` : origin;
}

export function secureContextOf(tls: TlsOptions): SecureContext {
  try {
    // Whatever is in `ca` is trusted, also an intermediate without its root.
    const allowPartialTrustChain = tls.ca !== undefined;
    const context = contexts.get(tls) ?? createSecureContext({ ...tidy(tls), allowPartialTrustChain });
    contexts.set(tls, context);
    return context;
  } catch (error) {
    throw new EgressError('tls_failure', `The tls settings cannot be used (${systemCodeOf(error)})`);
  }
}

// Undoes what editors and pasting do to PEM: byte-order marks (which count as space), indents and other line ends.
function tidy({ ca, cert, key }: TlsOptions): TlsOptions {
  const lines = (pem?: string): string | undefined =>
    pem
      ?.split(/[\r\n]/)
      .map((line) => line.trim())
      // An encrypted key of the old kind needs its empty line, but such keys are refused anyway.
      .filter(Boolean)
      .join('\n');
  return { ca: lines(ca), cert: lines(cert), key: lines(key) };
}

function readCertificates(pem: string): X509Certificate[] | undefined {
  const blocks = pem.split(/^(?=-----BEGIN CERTIFICATE-----)/m).filter((block) => block.startsWith('-----BEGIN CERT'));
  try {
    return blocks.length > 0 ? blocks.map((block) => new X509Certificate(block)) : undefined;
  } catch {
    return undefined;
  }
}

function readPrivateKey(pem: string): KeyObject | undefined {
  try {
    return createPrivateKey(pem);
  } catch {
    return undefined;
  }
}
