import type { ServerResponse } from 'node:http';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();

describe('a request', () => {
  test.each(['POST', 'PUT', 'PATCH', 'DELETE'])('goes out as %s with its headers and bytes', async (method) => {
    const body = Buffer.from([0, 255, 10, 13]);
    expect(await rig.send(undefined, { method, body, headers: { 'X-Kind': 'a b' } })).toMatchObject(answered(200));
    const headers = { 'x-kind': 'a b', host: `127.0.0.1:${rig.receiver.port}` };
    expect(rig.receiver.requests).toMatchObject([{ method, bytes: body, headers }]);
  });

  test.each([
    ['', '/'],
    ['?a=1', '/?a=1'],
    ['/a/../b/./%2e%2E//c', '/a/../b/./%2e%2E//c'],
    [`/%7e%zz\\{x}?q='a'&b=%2f+"&&c#part`, `/%7e%zz\\{x}?q='a'&b=%2f+"&&c`],
    ['/é 😊\r\nx: y', '/%C3%A9%20%F0%9F%98%8A%0D%0Ax:%20y'],
  ])('asks for %j as %s', async (given, sent) => {
    await rig.send(rig.receiver.url + given);
    expect(rig.receiver.requests).toMatchObject([{ url: sent }]);
  });

  test('turns credentials in the URL into Basic auth', async () => {
    await rig.send(`http://u:p%40ss@127.0.0.1:${rig.receiver.port}/`);
    expect(rig.receiver.requests[0].headers.authorization).toBe(`Basic ${btoa('u:p@ss')}`);
  });

  test.each([
    [{ type: 'basic', username: 'é', password: 'a:b' }, 'Basic w6k6YTpi'],
    [{ type: 'bearer', token: 'abc' }, 'Bearer abc'],
  ] as const)('sends %j in place of any other Authorization', async (auth, expected) => {
    const headers = Object.freeze({ Authorization: 'other' });
    await rig.send(`http://u:p@127.0.0.1:${rig.receiver.port}/`, { auth, headers });
    expect(rig.receiver.requests[0].headers.authorization).toBe(expected);
  });

  test('that cannot go on the wire names the header, and not its value', async () => {
    const reply = await rig.send(undefined, { headers: { 'x-key': 'hunter2\r\nx: y' } });
    expect(reply).toEqual(failed('invalid_request', 'x-key'));
    expect(reply.message).not.toContain('hunter2');
    expect(await rig.send('not a url')).toEqual(failed('invalid_request', 'https://'));
    expect(rig.receiver.connections).toBe(0);
  });
});

describe('a response', () => {
  test('is kept as bytes when it is not in the encoding that it claims', async () => {
    const body = Buffer.from([0x1f, 0x8b, 0x00, 0xff]);
    rig.receiver.answer = (_, response) =>
      response.writeHead(200, { 'Content-Encoding': 'gzip', 'X-Twice': ['a', 'b'] }).end(body);
    const headers = { 'content-encoding': 'gzip', 'x-twice': 'a, b' };
    expect(await rig.send()).toMatchObject({ ...answered(200), body, headers, truncated: false });
    expect(rig.receiver.requests).toHaveLength(1);
  });

  test('that redirects is not followed', async () => {
    rig.receiver.answer = (_, response) => response.writeHead(307, { location: '/elsewhere' }).end();
    expect(await rig.send()).toMatchObject(answered(307));
    expect(rig.receiver.requests).toHaveLength(1);
  });

  test('is not mistaken for the early hints before it', async () => {
    rig.receiver.answer = (_, response) => response.writeEarlyHints({ link: '</a>; rel=preload' });
    expect(await rig.send(undefined, { timeoutMs: 300 })).toEqual(failed('timeout'));
  });

  test.each([
    [4096, false],
    [4097, true],
  ])('of %i bytes has truncated: %s, and keeps its connection', async (size, truncated) => {
    rig.receiver.answer = (_, response) => response.end('x'.repeat(size));
    expect(await rig.send()).toMatchObject({ body: Buffer.alloc(4096, 'x'), truncated });
    await rig.send();
    expect(rig.receiver.connections).toBe(1);
  });

  test('of 50 MB is cut off long before its end', async () => {
    let megabytes = 0;
    let closed = false;
    rig.receiver.answer = (_, response) => {
      const more = (error?: Error | null) => {
        if (error) return;
        if (megabytes++ < 50) response.write(Buffer.alloc(1_000_000, 'x'), more);
        else response.end();
      };
      response.writeHead(500).on('close', () => (closed = true));
      more();
    };
    expect(await rig.send()).toMatchObject({ ...answered(500), body: Buffer.alloc(4096, 'x'), truncated: true });
    await waitFor(() => closed);
    expect(megabytes).toBeLessThan(25);
  });

  test('that stalls after what is kept does not wait for the deadline', async () => {
    rig.receiver.answer = (_, response) => response.write('x'.repeat(5000));
    expect(await rig.send(undefined, { timeoutMs: 600_000 })).toMatchObject({ ...answered(200), truncated: true });
  });

  test('that trickles without end counts by its status at the deadline, and loses its connection', async () => {
    let closed = false;
    rig.receiver.answer = (_, response) => {
      response.writeHead(200).write('x');
      const drip = setInterval(() => response.write('x'), 200);
      response.on('close', () => {
        clearInterval(drip);
        closed = true;
      });
    };
    expect(await rig.send(undefined, { timeoutMs: 1500 })).toMatchObject({ ...answered(200), truncated: true });
    await waitFor(() => closed);
  });

  test.each([
    [
      'HTTP/1.1 201 OK\r\ncontent-length: 9\r\n\r\nabc',
      { ...answered(201), body: Buffer.from('abc'), truncated: true },
    ],
    ['HTTP/1.0 200 OK\r\n\r\nabc', { ...answered(200), body: Buffer.from('abc'), truncated: false }],
    ['220 mail ready\r\n', failed('invalid_response')],
    ['HTTP/1.1 101 Switching\r\nconnection: upgrade\r\nupgrade: x\r\n\r\n', failed('invalid_response')],
    ['', failed('connection_reset')],
  ])('of %j and then a close is read for what it is', async (bytes, expected) => {
    const { host } = await rig.rawServer((socket) => socket.end(bytes));
    expect(await rig.send(`http://${host}`)).toMatchObject(expected);
  });

  test('may have large headers, and counts by its status when they are too large to read', async () => {
    rig.receiver.answer = ({ url }, response) =>
      response.writeHead(200, { big: 'x'.repeat(Number(url.slice(1))) }).end();
    expect(await rig.send(`${rig.receiver.url}/30000`)).toMatchObject(answered(200));
    expect(await rig.send(`${rig.receiver.url}/70000`)).toMatchObject({ ...answered(200), truncated: true });
  });
});

describe('connections', () => {
  test('are used again', async () => {
    for (let count = 0; count < 5; count++) expect(await rig.send()).toMatchObject(answered(200));
    expect(rig.receiver.connections).toBe(1);
  });

  test('are made afresh when the receiver closes each one', async () => {
    rig.receiver.answer = (_, response) => response.writeHead(200, { connection: 'close' }).end();
    for (let count = 0; count < 3; count++) expect(await rig.send()).toMatchObject(answered(200));
    expect(rig.receiver.requests).toHaveLength(3);
  });

  test('are closed once idle for as long as the receiver allows', async () => {
    const { host, open } = await rig.rawServer((socket) =>
      socket.write('HTTP/1.1 204 OK\r\nkeep-alive: timeout=3\r\n\r\n'),
    );
    expect(await rig.send(`http://${host}`, { body: undefined })).toMatchObject(answered(204));
    await waitFor(() => open.size === 0, 10_000);
  });

  test.each(['destroy', 'resetAndDestroy'] as const)('that go stale by %s are replaced unnoticed', async (drop) => {
    await Promise.all([rig.send(), rig.send()]);
    rig.receiver.answer = (_, { socket }) => {
      rig.receiver.answer = 200;
      socket![drop]();
    };
    expect(await rig.send()).toMatchObject(answered(200));
    expect(rig.receiver.connections).toBe(3);
  });

  test("are replaced in their tenant's turn", async () => {
    await rig.send();
    rig.receiver.answer = (_, response) => response.destroy();
    const turns: (() => void)[] = [];
    const inTurn = <T>(work: () => Promise<T>) => new Promise<void>((begin) => turns.push(begin)).then(work);
    const sending = rig.send(undefined, { inTurn });
    await waitFor(() => turns.length === 1);
    expect(rig.receiver.connections).toBe(1);

    rig.receiver.answer = 200;
    turns[0]();
    expect(await sending).toMatchObject(answered(200));
  });

  test('are replaced only once for a request', async () => {
    await rig.send();
    rig.receiver.answer = (_, response) => response.destroy();
    expect(await rig.send()).toEqual(failed('connection_reset'));
    expect(rig.receiver.requests).toHaveLength(3);
  });

  test('are not stale once a byte of the response has come', async () => {
    await rig.send();
    rig.receiver.answer = (_, { socket }) => socket!.end('HTTP/1.1 2');
    expect(await rig.send()).toEqual(failed('connection_reset'));
    expect(rig.receiver.requests).toHaveLength(2);
  });

  test('that are refused say so without the secrets in the URL, and work again later', async () => {
    await rig.receiver.close();
    const reply = await rig.send(`http://u:hunter2@127.0.0.1:${rig.receiver.port}/?key=hunter2`);
    expect(reply).toEqual(failed('connection_refused'));
    expect(reply.message).not.toContain('hunter2');
    await rig.receiver.listen();
    expect(await rig.send()).toMatchObject(answered(200));
  });

  test('that hang do not hold up a healthy path on the same port', async () => {
    const hanging: ServerResponse[] = [];
    rig.receiver.answer = ({ url }, response) => (url === '/hang' ? void hanging.push(response) : 200);
    const slow = Array.from({ length: 200 }, () => rig.send(`${rig.receiver.url}/hang`));
    await rig.receiver.received(200);
    for (let count = 0; count < 10; count++) expect(await rig.send()).toMatchObject(answered(200));
    for (const response of hanging) response.writeHead(202).end();
    expect(await Promise.all(slow)).toMatchObject(slow.map(() => answered(202)));
  });

  test.each([
    ['http', 'a response'],
    ['https', 'the TLS handshake'],
  ])('to a silent %s server are closed at the deadline', async (scheme, step) => {
    const { host, open } = await rig.rawServer();
    const reply = rig.send(`${scheme}://${host}`, { timeoutMs: 1000 });
    await waitFor(() => open.size === 1);
    expect(await reply).toEqual(failed('timeout', `1000 ms, waiting for ${step}`));
    await waitFor(() => open.size === 0);
  });
});

test('closing aborts what is in flight, at any step, and all that comes later', async () => {
  const { host, open } = await rig.rawServer();
  rig.dns.names.set('slow.test', 'stall');
  const auth = { type: 'oauth2', tokenUrl: `http://${host}`, clientId: 'a', clientSecret: 'b' } as const;
  const replies = [`http://${host}`, `https://${host}`, 'https://slow.test'].map((url) => rig.send(url));
  replies.push(rig.send(undefined, { auth }));
  await waitFor(() => open.size === 3 && rig.dns.queries.length > 0);
  await rig.egress.close();
  expect(await Promise.all([...replies, rig.send()])).toEqual(Array(5).fill(failed('aborted')));
  await waitFor(() => open.size === 0);
  expect(rig.receiver.connections).toBe(0);
});
