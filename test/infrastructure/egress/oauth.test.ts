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
