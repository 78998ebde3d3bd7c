import { messageOf } from '../../core/problems/message-of.js';
import type { EgressErrorCode } from './request.js';

export class EgressError extends Error {
  constructor(
    readonly code: EgressErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function systemCodeOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : 'unknown';
}

/** Puts an error of Node or undici in our own words, since theirs name internal addresses and quote the peer. */
export function toEgressError(error: unknown): EgressError {
  if (error instanceof EgressError) return error;
  const code = systemCodeOf(error);
  if (code.startsWith('HPE_')) return new EgressError('invalid_response', 'The response is not valid HTTP/1.1');
  if (code.startsWith('ERR_SSL_') || code === 'EPROTO') return tlsFailure(code);
  switch (code) {
    case 'ECONNREFUSED':
      return new EgressError('connection_refused', 'The connection was refused: nothing listens on that port');
    case 'ECONNRESET':
    case 'EPIPE':
    case 'UND_ERR_SOCKET':
      return new EgressError('connection_reset', 'The connection was closed before a response came');
    case 'ETIMEDOUT':
      return new EgressError('timeout', 'The connection timed out');
    case 'EHOSTUNREACH':
    case 'ENETUNREACH':
      return new EgressError('connection_failure', 'There is no route to the host');
    case 'UND_ERR_INVALID_ARG':
    case 'UND_ERR_NOT_SUPPORTED':
    case 'UND_ERR_REQ_CONTENT_LENGTH_MISMATCH':
      // These name the header at fault, never its value.
      return new EgressError('invalid_request', `The request cannot be sent: ${messageOf(error)}`);
    default:
      return new EgressError('connection_failure', `The connection failed (${code})`);
  }
}

/** `code` is the reason that OpenSSL or Node gives for not trusting a server's certificate. */
export function certificateError(code: string, hasOwnCa: boolean): EgressError {
  if (code === 'CERT_HAS_EXPIRED') return new EgressError('certificate_expired', 'The TLS certificate has expired');
  const reasons: Record<string, string> = {
    ERR_TLS_CERT_ALTNAME_INVALID: 'is for another host name',
    CERT_NOT_YET_VALID: 'is not valid yet',
  };
  const cure = hasOwnCa
    ? 'the chain that the server sent leads to none of the certificates in tls.ca'
    : 'serve the whole chain, or set tls.ca for a private CA';
  const reason = reasons[code] ?? `is not trusted (${code}); ${cure}`;
  return new EgressError('certificate_invalid', `The TLS certificate ${reason}`);
}

function tlsFailure(code: string): EgressError {
  const reasons: Record<string, string> = {
    ERR_SSL_WRONG_VERSION_NUMBER: 'the port does not speak TLS',
    ERR_SSL_PACKET_LENGTH_TOO_LONG: 'the port does not speak TLS',
    ERR_SSL_TLSV13_ALERT_CERTIFICATE_REQUIRED: 'the server wants a client certificate; set tls.cert and tls.key',
  };
  return new EgressError('tls_failure', `The TLS handshake failed: ${reasons[code] ?? code}`);
}
