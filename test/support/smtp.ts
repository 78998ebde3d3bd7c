import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type ParsedMail, simpleParser } from 'mailparser';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { waitFor } from './wait.js';

export interface Mail extends ParsedMail {
  /** Whom it was really sent to, whatever its headers say. */
  recipients: string[];
}

/** What makes the server send a reply such as `550` or `"553 5.7.1 Not allowed"`. */
export function refusal(reply: number | string | undefined) {
  if (reply === undefined) return undefined;
  const text = String(reply).slice(4) || 'Mailbox unavailable';
  return Object.assign(new Error(text), { responseCode: parseInt(String(reply)) });
}

/** A real SMTP server on loopback that keeps what it gets. */
export class MailServer {
  readonly mails: Mail[] = [];
  /** The reply with which to turn down an address: a code, or a whole line. */
  readonly refusals = new Map<string, number | string>();
  /** The reply with which to turn down a message, once it has been read. */
  refuseMessage: (mail: Mail) => string | undefined = () => undefined;
  port = 0;
  private server: SMTPServer | undefined;

  constructor(private readonly options: SMTPServerOptions = {}) {}

  /** The settings that make Hooklane use it. */
  get env() {
    return { HOOKLANE_SMTP_URL: `smtp://127.0.0.1:${this.port}`, HOOKLANE_MAIL_FROM: 'Hooklane <hooks@example.com>' };
  }

  /** After `close`, this listens on the same port again. */
  async listen() {
    this.server = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      closeTimeout: 100,
      onRcptTo: ({ address }, _session, done) => done(refusal(this.refusals.get(address))),
      onData: (stream, { envelope }, done) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        simpleParser(stream).then((parsed) => {
          const mail = { ...parsed, recipients };
          const refused = refusal(this.refuseMessage(mail));
          if (!refused) this.mails.push(mail);
          done(refused);
        }, done);
      },
      ...this.options,
    });
    // A client that is killed resets its connection.
    this.server.on('error', () => {});
    await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
    this.port = (this.server.server.address() as AddressInfo).port;
    return this;
  }

  to(address: string) {
    return this.mails.filter(({ recipients }) => recipients.includes(address));
  }

  /** Waits for at least `count` emails to the address, and returns all so far. */
  async received(address: string, count = 1) {
    await waitFor(() => this.to(address).length >= count).catch(() => {
      throw new Error(`Expected ${count} emails to ${address}, got ${this.to(address).length}`);
    });
    return this.to(address);
  }

  /** Closes every connection without a reply. */
  hangUp() {
    for (const connection of this.server!.connections) connection.close();
  }

  close() {
    return new Promise<void>((resolve) => this.server!.close(resolve));
  }
}
