// What is kept between requests: TLS sessions, and idle connections.
import { Authority, TlsFront } from '../../support/certificates.js';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
const authority = await Authority.create();
const tls = { ca: authority.ca };
const [server, alice, bob] = await Promise.all([authority.issue(), authority.issue('alice'), authority.issue('bob')]);

describe('TLS sessions', () => {
  beforeEach(() => {
    rig.receiver.answer = (_request, response) => void response.writeHead(200, { connection: 'close' }).end();
  });

  test.each(['TLSv1.2', 'TLSv1.3'] as const)('a new connection resumes the last session, in %s', async (maxVersion) => {
    const front = await rig.start(new TlsFront(rig.receiver, { ...server, maxVersion }));
    for (let count = 0; count < 3; count++) expect(await rig.send(front.url, { tls })).toMatchObject(answered(200));
    expect([front.handshakes.length, front.resumed]).toEqual([3, 2]);
  });

  test.each(['TLSv1.2', 'TLSv1.3'] as const)('a session vouches for no other name or CA, in %s', async (maxVersion) => {
    const front = await rig.start(new TlsFront(rig.receiver, { ...server, maxVersion }));
    rig.dns.names.set('other.test', ['127.0.0.1']);
    expect(await rig.send(front.url, { tls })).toMatchObject(answered(200));
    // Twice, since a refused handshake must leave no session either.
    for (let count = 0; count < 2; count++) {
      expect(await rig.send(`https://other.test:${front.port}`, { tls })).toEqual(failed('certificate_invalid'));
      expect(await rig.send(front.url)).toEqual(failed('certificate_invalid'));
    }
    expect(rig.receiver.requests).toHaveLength(1);
  });

  test("one client's session is never another's", async () => {
    const front = await rig.start(new TlsFront(rig.receiver, { ...server, ...tls, requestCert: true }));
    for (const client of [alice, bob, alice, bob]) await rig.send(front.url, { tls: { ...tls, ...client } });
    expect(front.handshakes.map(({ client }) => client)).toEqual(['alice', 'bob', 'alice', 'bob']);
    expect(front.resumed).toBe(2);
  });

  test('a server that fails the handshake on an old session gets a new one, within the request', async () => {
    const front = await rig.start(new TlsFront(rig.receiver, server));
    expect(await rig.send(front.url, { tls })).toMatchObject(answered(200));
    front.dropNext = true;
    expect(await rig.send(front.url, { tls })).toMatchObject(answered(200));
    expect([front.dropNext, front.resumed]).toEqual([false, 0]);
  });
});

test('past the limit of idle connections, the one that has been idle longest is closed', async () => {
  rig.configure({ mostIdleConnections: 2 });
  const answer = (socket: NodeJS.WritableStream) => socket.write('HTTP/1.1 204 No Content\r\n\r\n');
  const servers = [await rig.rawServer(answer), await rig.rawServer(answer), await rig.rawServer(answer)];
  for (const index of [0, 1, 0, 2])
    expect(await rig.send(`http://${servers[index].host}`)).toMatchObject(answered(204));
  await waitFor(() => servers[1].open.size === 0);
  expect(servers.map(({ open }) => open.size)).toEqual([1, 0, 1]);
});

test('a burst of answers closes none of the connections that the next burst needs', async () => {
  rig.configure({ mostIdleConnections: 2 });
  const burst = () => Promise.all(Array.from({ length: 5 }, () => rig.send()));
  await burst();
  await burst();
  expect([rig.receiver.requests.length, rig.receiver.connections]).toEqual([10, 5]);
});
