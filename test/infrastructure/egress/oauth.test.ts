import type { ServerResponse } from 'node:http';
import { OAuthServer } from '../../support/oauth-server.js';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
let oauth: OAuthServer;

beforeEach(async () => {
  oauth = await rig.start(new OAuthServer());
  rig.receiver.answer = oauth.protect;
});

const send = (changes = {}, timeoutMs = 30_000) =>
  rig.send(undefined, { auth: { ...oauth.auth, ...changes }, timeoutMs });
const sendTen = () => Promise.all(Array.from({ length: 10 }, () => send()));

test('one token serves concurrent and later requests, and is reported for scrubbing', async () => {
  const replies = [...(await sendTen()), await send()];
  expect(oauth.requests).toHaveLength(1);
  expect(replies).toMatchObject(Array(11).fill({ ...answered(200), secrets: oauth.issued }));
});

test('another scope gets another token, and a wrong secret gets none', async () => {
  await send();
  await send({ scope: 'read write' });
  expect(oauth.requests.map(({ body }) => new URLSearchParams(body).get('scope'))).toEqual([null, 'read write']);
  const reply = await send({ clientSecret: 'hunter2' });
  expect(reply).toEqual(failed('oauth_failure', '401 (invalid_client)'));
  expect(reply.message).not.toContain('hunter2');
  expect(rig.receiver.requests).toHaveLength(2);
});

test.each([1, '1'])('a token that expires in %j is renewed without a 401', async (expiresIn) => {
  oauth.expiresIn = expiresIn;
  await waitFor(async () => (await send()).statusCode === 200 && oauth.issued.length === 2, 10_000);
  expect(rig.receiver.requests.at(-1)!.headers.authorization).toBe(`Bearer ${oauth.issued[1]}`);
});

test('a revoked token is renewed once for all the requests that get a 401', async () => {
  await send();
  oauth.revokeAll();
  expect(await sendTen()).toMatchObject(Array(10).fill(answered(200)));
  expect(oauth.issued).toHaveLength(2);
});

test('a second 401 is the answer', async () => {
  rig.receiver.answer = 401;
  expect(await send()).toMatchObject({ ...answered(401), secrets: oauth.issued });
  expect(rig.receiver.requests).toHaveLength(2);
});

test('a server that wants the credentials in the form gets them there', async () => {
  oauth.credentialsIn = 'form';
  expect(await send()).toMatchObject(answered(200));
});

test('a token may be longer than what is kept of other responses', async () => {
  oauth.tokenBytes = 4000;
  expect(await send()).toMatchObject(answered(200));
});

test.each(['<html>', 'null', '{}', '{"access_token":"a\\r\\nb"}'])(
  '%s is no token, and is not cached',
  async (body) => {
    const grant = oauth.answer;
    oauth.answer = (_, response) => response.end(body);
    expect(await send()).toEqual(failed('oauth_failure', 'access_token'));
    oauth.answer = grant;
    expect(await send()).toMatchObject(answered(200));
  },
);

test('the token URL is guarded too', async () => {
  rig.configure({ allowPorts: [rig.receiver.port] });
  expect(await send()).toEqual(failed('oauth_failure', 'HOOKLANE_ALLOW_PORTS'));
  expect(oauth.connections).toBe(0);
});

test('a request keeps its own deadline while it waits for a shared token', async () => {
  oauth.answer = () => {};
  void send({}, 600_000);
  expect(await send({}, 200)).toEqual(failed('timeout', 'waiting for an OAuth2 token'));
});

const refusing =
  (status: number, body: object, headers = {}) =>
  (_: unknown, response: ServerResponse) =>
    void response.writeHead(status, headers).end(JSON.stringify(body));

test('audience and params go in the form, and each set of them has its own token', async () => {
  await send({ audience: 'https://api.test/' });
  await send({ audience: 'https://api.test/', params: { resource: 'a&b' } });
  expect(oauth.requests.map(({ body }) => Object.fromEntries(new URLSearchParams(body)))).toEqual([
    { grant_type: 'client_credentials', audience: 'https://api.test/' },
    { grant_type: 'client_credentials', audience: 'https://api.test/', resource: 'a&b' },
  ]);
});

describe.each(['header', 'form'])('a server that takes the credentials only in the %s', (place) => {
  test.each([
    [400, { error: 'invalid_scope' }, '400 (invalid_scope) for the scope "read"'],
    [
      400,
      { error: 'invalid_request', error_description: 'Give an\naudience' },
      '(invalid_request): "Give an audience"',
    ],
    [403, { error: 'access_denied', error_description: 'No such API' }, '403 (access_denied): "No such API"'],
    [400, { error: 'unauthorized_client' }, '400 (unauthorized_client)'],
    [200, { ok: false, error: 'bad_tenant' }, '200 (bad_tenant)'],
  ])('is quoted when it answers %i %j', async (status, body, words) => {
    const [refuse, blame] = [refusing(status, body), refusing(401, { error: 'invalid_client' })];
    oauth.answer = (request, response) =>
      ('authorization' in request.headers === (place === 'header') ? refuse : blame)(request, response);
    expect(await send({ scope: 'read' })).toEqual(failed('oauth_failure', words));
  });
});

test.each(['s3cret:+/%&', 's3cret%3A%2B%2F%25%26', 's3cret:+…', 'an-assertion'])(
  'a description that holds %s is not quoted',
  async (echo) => {
    oauth.answer = refusing(400, { error: 'invalid_grant', error_description: `Got ${echo}` });
    const { message } = await send({ params: { assertion: 'an-assertion' } });
    expect(message).toBe('The OAuth2 token URL answered 400 (invalid_grant)');
  },
);

test('a token that expires in 0 is kept', async () => {
  oauth.expiresIn = 0;
  await send();
  await send();
  expect(oauth.issued).toHaveLength(1);
});

describe('token requests are paced', () => {
  async function sendFor(seconds: number) {
    const replies = [];
    for (let second = 0; second < seconds; second++, rig.now += 1000) replies.push(await send(), await send());
    return replies;
  }

  test('while the token server refuses, and every request still names the cause', async () => {
    const grant = oauth.answer;
    oauth.answer = refusing(400, { error: 'invalid_scope' });
    expect(await sendFor(60)).toEqual(Array(120).fill(failed('oauth_failure', 'invalid_scope')));
    // Twice at once, then after 1, 2, 4, 8 and 16 s.
    expect(oauth.requests).toHaveLength(7);
    oauth.answer = grant;
    rig.now += 30_000;
    expect(await send()).toMatchObject(answered(200));
  });

  test('while the endpoint refuses every token, and not once it accepts one', async () => {
    rig.receiver.answer = 401;
    expect(await sendFor(60)).toMatchObject(Array(120).fill(answered(401)));
    expect(oauth.issued).toHaveLength(1 + 7);
    expect(rig.receiver.requests).toHaveLength(120 + 7);
    rig.receiver.answer = oauth.protect;
    for (let round = 0; round < 4; round++) {
      expect(await send()).toMatchObject(answered(200));
      oauth.revokeAll();
    }
  });

  test("by the token server's Retry-After, but not for a person who waits", async () => {
    const grant = oauth.answer;
    oauth.answer = refusing(429, {}, { 'retry-after': '60' });
    await sendFor(59);
    expect(oauth.requests).toHaveLength(1);
    oauth.answer = grant;
    expect(await rig.send(undefined, { auth: oauth.auth, interactive: true })).toMatchObject(answered(200));
  });
});
