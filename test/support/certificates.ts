import 'reflect-metadata';
import { KeyObject, randomUUID, webcrypto } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, connect, isIP, type Socket } from 'node:net';
import { createServer, type Server, type TlsOptions } from 'node:tls';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY = 86_400_000;

const newKeys = () => webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);

/** A private certificate authority. Everything it hands out is PEM. */
export class Authority {
  private constructor(
    private readonly certificate: x509.X509Certificate,
    private readonly signingKey: webcrypto.CryptoKey,
  ) {}

  static async create() {
    const keys = await newKeys();
    const certificate = await x509.X509CertificateGenerator.createSelfSigned({
      name: `CN=Test CA ${randomUUID()}`,
      notBefore: new Date(Date.now() - 3 * DAY),
      keys,
      signingAlgorithm: ALGORITHM,
      extensions: [new x509.BasicConstraintsExtension(true, undefined, true)],
    });
    return new Authority(certificate, keys.privateKey);
  }

  /** An authority that this one vouches for. */
  async intermediate() {
    const keys = await newKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      subject: `CN=Test intermediate ${randomUUID()}`,
      issuer: this.certificate.subject,
      notBefore: new Date(Date.now() - 3 * DAY),
      publicKey: keys.publicKey,
      signingKey: this.signingKey,
      signingAlgorithm: ALGORITHM,
      extensions: [new x509.BasicConstraintsExtension(true, undefined, true)],
    });
    return new Authority(certificate, keys.privateKey);
  }

  get ca() {
    return `${this.certificate.toString('pem')}\n`;
  }

  /** A certificate and key for a server or a client. `name` is a host name or an IP address. */
  async issue(name = '127.0.0.1', { expired = false } = {}) {
    const keys = await newKeys();
    const certificate = await x509.X509CertificateGenerator.create({
      subject: `CN=${name}`,
      issuer: this.certificate.subject,
      notBefore: new Date(Date.now() - 2 * DAY),
      notAfter: new Date(Date.now() + (expired ? -DAY : DAY)),
      publicKey: keys.publicKey,
      signingKey: this.signingKey,
      signingAlgorithm: ALGORITHM,
      extensions: [new x509.SubjectAlternativeNameExtension([{ type: isIP(name) ? 'ip' : 'dns', value: name }])],
    });
    const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
    return { cert: `${certificate.toString('pem')}\n`, key };
  }
}

/**
 * Puts TLS in front of another test server, such as a `Receiver`. For mutual TLS, give it `requestCert: true` and
 * the `ca` of its clients.
 */
export class TlsFront {
  /** For each connection: the name that the client asked for, and the name in its certificate. */
  readonly handshakes: { serverName: string | undefined; client: string | undefined }[] = [];
  /** How many of the connections resumed an earlier session. */
  resumed = 0;
  /** Set it to have the next connection closed before its handshake. */
  dropNext = false;
  port = 0;
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();

  constructor(behind: { port: number }, options: TlsOptions) {
    this.server = createServer(options, (socket) => {
      const client = socket.getPeerX509Certificate()?.subject.replace('CN=', '');
      this.handshakes.push({ serverName: socket.servername || undefined, client });
      if (socket.isSessionReused()) this.resumed++;
      const inner = connect(behind.port, '127.0.0.1');
      socket.pipe(inner).pipe(socket);
      socket.on('error', () => {}).on('close', () => inner.destroy());
      inner.on('error', () => socket.destroy());
    });
    this.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      if (this.dropNext) socket.destroy();
      this.dropNext = false;
    });
  }

  get url() {
    return `https://127.0.0.1:${this.port}`;
  }

  /** Applies to new connections. */
  renew(options: TlsOptions) {
    this.server.setSecureContext(options);
  }

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    return this;
  }

  async close() {
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }
}
