import { messageOf } from '../../core/problems/message-of.js';
import { type DatabaseHost, type DatabaseUrl, describeDatabase, describeHost } from './database-url.js';
import { DatabaseUnavailableError, errorCode } from './errors.js';

export interface FailedAttempt {
  host: DatabaseHost;
  error: unknown;
}

const NO_TLS = /does not support SSL/;
const UNREACHABLE = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|EHOST|ENET)/;

// Each is tried on the error's code, a space, and its message.
const ADVICE: [RegExp, string][] = [
  [/^ENOTFOUND|^EAI_AGAIN/, 'Check the host name in HOOKLANE_DATABASE_URL.'],
  [/^ECONNREFUSED|^\w+ connect ENOENT/, 'Check that the server is running, and listens there.'],
  [/^ETIMEDOUT|^EHOST|^ENET|no answer within/, 'Check the host and port, and any firewall on the way.'],
  [/^E\w+ .*, (open|read)\b/, 'Check the files that sslrootcert, sslcert, sslkey and sslcrl name.'],
  [/^28P01/, 'Check the user and the password. Special characters in them must be percent-encoded.'],
  [/password must be a|empty password/, 'The server asks for a password, and the URL has none.'],
  [/^28000 .*(no encryption|SSL off)/, 'The server may accept only TLS: try sslmode=require.'],
  [/^28000/, 'Check the user, and that the server lets it in from this address.'],
  [/^3D000/, 'Create the database, or correct its name in HOOKLANE_DATABASE_URL.'],
  [/^42501/, 'Grant that to the user, or connect as another.'],
  [/^53300/, 'Raise the limit on connections, or run fewer processes.'],
  [/got no session/, 'If a pooler is in between, give it more connections to the server.'],
  [/^57P03/, 'Try again when the server is ready.'],
  [NO_TLS, 'Turn on TLS in the server, or use sslmode=prefer.'],
  [/^ERR_TLS_CERT_ALTNAME/, 'Use a host name that the certificate has, or sslmode=verify-ca.'],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID|REVOKED)/, "Renew the server's certificate, or check this machine's clock."],
  [
    /^\w*(SELF_SIGNED|UNABLE_TO_)/,
    "Set sslrootcert to a file with the authority that signed the server's certificate.",
  ],
  [/^ERR_OSSL/, 'Check sslcert, sslkey and sslpassword.'],
  [/takes no writes/, 'Hooklane needs a primary that takes writes.'],
  [/^ECONNRESET|terminated unexpectedly|establishing an SSL/, 'Check that what listens there is PostgreSQL.'],
];

const ENCODE_THE_PASSWORD =
  'HOOKLANE_DATABASE_URL has an @ after its host, so its password probably has a character that must be percent-encoded: write / as %2F, ? as %3F, # as %23 and @ as %40.';

/** False if the host would fail in the same way with TLS or without. */
export function isWorthAnotherProtection(error: unknown): boolean {
  return !(error instanceof DatabaseUnavailableError) && !UNREACHABLE.test(errorCode(error));
}

/** One line that gives each host's cause, and what to do about it. */
export function explainFailures(url: DatabaseUrl, failures: FailedAttempt[]): string {
  const opening = `Cannot connect to PostgreSQL at ${describeDatabase(url)}`;
  // The causes would quote the host, the port or the database.
  if (url.mayExposePassword) return `${opening} (${errorCode(failures[0]?.error) || 'failed'}). ${ENCODE_THE_PASSWORD}`;
  const causes = url.hosts.map((host) => {
    const errors = failures.filter((failure) => failure.host === host).map(({ error }) => error);
    // That a server has no TLS is the cause only if plain text was not tried.
    const error = errors.find((each) => !NO_TLS.test(messageOf(each))) ?? errors[0];
    const advice = ADVICE.find(([pattern]) => pattern.test(`${errorCode(error)} ${messageOf(error)}`))?.[1];
    const cause = `${messageOf(error).replace(/\.$/, '')}.${advice ? ` ${advice}` : ''}`;
    return url.hosts.length > 1 ? `[${describeHost(host)}] ${cause}` : cause;
  });
  return `${opening}: ${causes.join(' ')}`.replace(/\s+/g, ' ');
}
