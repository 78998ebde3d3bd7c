import type { SMTPServerOptions } from 'smtp-server';
import { readSettings } from '../../../src/infrastructure/config/settings.js';
import { Mailer } from '../../../src/operations/notifications/mailer.service.js';
import { Authority } from '../../support/certificates.js';
import { MailServer, refusal } from '../../support/smtp.js';
import { atEnd } from '../../support/use-server.js';

const OWNER = 'owner@example.com';
const LOGIN = 'mailer:p%40ss%2Fword';

async function startMailServer(options?: SMTPServerOptions) {
  const smtp = await new MailServer(options).listen();
  atEnd(() => smtp.close());
  return smtp;
}

function send(smtp: MailServer, url = smtp.env.HOOKLANE_SMTP_URL, owners = [OWNER]) {
  const mailer = new Mailer(readSettings({ ...smtp.env, HOOKLANE_SMTP_URL: url }, { local: false }));
  const email = { subject: 'Subject', text: 'Text', html: '<p>Text</p>' };
  return mailer.send('ntc_1', email, { owners, admins: [] }, new AbortController().signal);
}

describe('TLS and login', () => {
  let authority: Authority;
  let trusting: string;

  beforeAll(async () => {
    authority = await Authority.create();
    trusting = `?tls.ca=${encodeURIComponent(authority.ca)}`;
  });

  /** A server that wants a login, and the logins that it was given. */
  async function startGuarded(options: SMTPServerOptions = {}) {
    const logins: { method: string; secure: boolean }[] = [];
    const smtp = await startMailServer({
      ...(await authority.issue()),
      disabledCommands: [],
      onAuth: ({ method, username, password }, { secure }, done) => {
        logins.push({ method, secure });
        if (username === 'mailer' && password === 'p@ss/word') done(null, { user: username });
        else done(refusal('535 5.7.8 Wrong password'));
      },
      ...options,
    });
    return { smtp, logins, address: `127.0.0.1:${smtp.port}` };
  }

  test.each([
    ['smtp', 'PLAIN'],
    ['smtp', 'LOGIN'],
    ['smtps', 'PLAIN'],
  ])('%s:// logs in with %s, inside TLS', async (scheme, method) => {
    const { smtp, logins, address } = await startGuarded({ secure: scheme === 'smtps', authMethods: [method] });
    expect(await send(smtp, `${scheme}://${LOGIN}@${address}${trusting}`)).toEqual({
      accepted: [OWNER],
      failure: null,
    });
    expect(logins).toEqual([{ method, secure: true }]);
    expect(smtp.to(OWNER)).toHaveLength(1);
  });

  test.each([
    ['a wrong password', 'mailer:hunter2@', '535'],
    ['no login', '', '530'],
  ])('%s is waited out', async (_, login, code) => {
    const { smtp, address } = await startGuarded();
    const { failure } = await send(smtp, `smtp://${login}${address}${trusting}`);
    expect(failure).toEqual({ kind: 'outage', message: expect.stringContaining(code) });
    expect(failure!.message).not.toContain('hunter2');
  });

  test('the password does not go to a server whose certificate is not trusted', async () => {
    const { smtp, logins, address } = await startGuarded();
    const { failure } = await send(smtp, `smtp://${LOGIN}@${address}`);
    expect(failure).toEqual({ kind: 'outage', message: expect.stringContaining('certificate') });
    expect(logins).toEqual([]);
  });

  test('with requireTLS, nothing goes to a server without STARTTLS', async () => {
    const { smtp, logins, address } = await startGuarded({ disabledCommands: ['STARTTLS'] });
    const { failure } = await send(smtp, `smtp://${LOGIN}@${address}?requireTLS=true`);
    expect(failure).toEqual({ kind: 'outage', message: expect.stringContaining('STARTTLS') });
    expect([logins, smtp.mails]).toEqual([[], []]);
  });
});

describe('a refusal', () => {
  let smtp: MailServer;

  beforeAll(async () => {
    smtp = await startMailServer();
  });

  test.concurrent.each([
    ['553 5.7.1 <hooks@example.com>: Sender address rejected: not owned by user', 'sender'],
    ['553 Not allowed', 'sender'],
    ['550 5.1.0 <hooks@example.com>: Sender address rejected: User unknown', 'sender'],
    ['450 4.1.8 Domain not found', 'sender'],
    ['530 Please say who you are', 'sender'],
    ['550 Relaying denied', 'sender'],
    ['554 5.7.1 Access denied', 'sender'],
    ['421 Closing down', 'outage'],
    ['450 4.7.1 Greylisted', 'deferred'],
    ['550 5.1.1 User unknown in relay recipient table', 'refused'],
    ['553 5.1.3 Bad address', 'refused'],
    ['550 <sender@example.com> is not known here', 'refused'],
  ])('"%s" of an address counts as %s', async (reply, kind) => {
    const owner = `${reply.replace(/\W/g, '').slice(0, 40)}@example.com`;
    smtp.refusals.set(owner, reply);
    const failure = { kind, message: expect.stringContaining(reply) };
    expect(await send(smtp, undefined, [owner])).toEqual({ accepted: [], failure });
  });

  test.each([
    ['554 The domain of the From address is not verified', 'unclear'],
    ['550 5.7.26 The message fails DMARC', 'unclear'],
    ['451 4.3.0 The filter failed', 'unclear'],
    ['554 5.7.1 Spam', 'refused'],
  ])('"%s" of the message counts as %s', async (reply, kind) => {
    const picky = await startMailServer();
    picky.refuseMessage = () => reply;
    expect((await send(picky)).failure).toEqual({ kind, message: expect.stringContaining(reply) });
  });

  test('of the sender is not hidden by that of another address', async () => {
    smtp.refusals.set('far@example.com', '550 Relaying denied').set('gone@example.com', '550 5.1.1 User unknown');
    const { failure } = await send(smtp, undefined, ['far@example.com', 'gone@example.com']);
    expect(failure!.kind).toBe('sender');
  });

  test('at MAIL FROM is waited out', async () => {
    const strict = await startMailServer({ onMailFrom: (_address, _session, done) => done(refusal(550)) });
    expect((await send(strict)).failure!.kind).toBe('outage');
  });

  test('by hanging up on the message is told from an outage', async () => {
    const rude: MailServer = await startMailServer({ onData: () => rude.hangUp() });
    expect((await send(rude)).failure!.kind).toBe('unclear');
  });
});
