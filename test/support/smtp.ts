import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { type ParsedMail, simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { waitFor } from './wait.js';

export interface Mail extends ParsedMail {
  /** Whom it was really sent to, whatever its headers say. */
  recipients: string[];
}

/** A real SMTP server on loopback that keeps what it gets. */
export class MailServer {
  readonly mails: Mail[] = [];
  /** The reply code with which to turn down an address. */
  readonly refusals = new Map<string, number>();
  port = 0;
  private server: SMTPServer | undefined;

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
      onRcptTo: ({ address }, _session, done) => {
        const responseCode = this.refusals.get(address);
        done(responseCode ? Object.assign(new Error('Mailbox unavailable'), { responseCode }) : undefined);
      },
      onData: (stream, { envelope }, done) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        simpleParser(stream).then((mail) => {
          this.mails.push({ ...mail, recipients });
          done();
        }, done);
      },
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

  close() {
    return new Promise<void>((resolve) => this.server!.close(resolve));
  }
}
