import fs from 'node:fs';
import path from 'node:path';
import { Authority } from '../../support/certificates.js';
import { DnsServer } from '../../support/dns-server.js';
import type { Identity } from '../programs/secure-origins.js';
import { addressOf, hostOf, SECURE_DOMAIN } from '../programs/subscriptions.js';
import type { Program } from './processes.js';
import type { Scope } from './scope.js';

const DNS_TTL_SECONDS = 300;

/** The names, the certificate and the listeners of subscriptions over HTTPS. */
export class SecureReceivers {
  private constructor(
    private readonly receiver: Program,
    private readonly dns: DnsServer,
    private readonly identity: Identity,
    /** What a server needs to find and trust them. */
    readonly env: Record<string, string>,
  ) {}

  static async create(scope: Scope, dir: string, receiver: Program) {
    const authority = await Authority.create();
    const authorityFile = path.join(dir, 'authority.pem');
    fs.writeFileSync(authorityFile, authority.ca);
    const dns = await new DnsServer().listen();
    scope.defer(() => dns.close());
    dns.ttl = DNS_TTL_SECONDS;
    const env = { NODE_EXTRA_CA_CERTS: authorityFile, HOOKLANE_DNS_SERVERS: dns.address };
    return new SecureReceivers(receiver, dns, await authority.issue(`*.${SECURE_DOMAIN}`), env);
  }

  /** Returns the origin of each subscription, by its number. */
  async open(count: number) {
    for (let number = 0; number < count; number++) this.dns.names.set(hostOf(number), [addressOf(number)]);
    const port: number = await this.receiver.call('openOrigins', { count, identity: this.identity });
    return (number: number) => `https://${hostOf(number)}:${port}`;
  }
}
