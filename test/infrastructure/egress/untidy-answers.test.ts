import { once } from 'node:events';
import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { Authority } from '../../support/certificates.js';
import { waitFor } from '../../support/wait.js';
import { answered, failed, useRig } from './rig.js';

const rig = useRig();
const OK = 'HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok';
const withHeader = (line: string) => OK.replace('\r\n', `\r\n${line}\r\n`);

const whole = (text: string) => (socket: Socket) => void socket.write(text, 'latin1');
const byteByByte = (text: string) => async (socket: Socket) => {
  socket.setNoDelay();
  for (const character of text) {
    socket.write(character, 'latin1');
    await nextTurn();
  }
};

describe.each([
  ['in one piece', whole],
  ['byte by byte', byteByByte],
])('sent %s', (_, writing) => {
  test.each([
    ['a control character in a cookie', withHeader('set-cookie: a=\x01')],
    ['a space before a colon', withHeader('x-a : b')],
    ['a space in a name', withHeader('x a: b')],
    ['a line with no colon', withHeader('Warning in index.php')],
    ['two lengths', withHeader('content-length: 3')],
    ['a length and chunks', withHeader('transfer-encoding: chunked')],
    ['an upgrade that nobody asked for', withHeader('connection: upgrade, close\r\nupgrade: h2')],
    ['bare line feeds', OK.replaceAll('\r', '')],
    ['two spaces before the code', OK.replace(' ', '  ')],
    ['a version in lower case', OK.replace('HTTP', 'http')],
    ['the version 2', OK.replace('1.1', '2')],
  ])('a 200 with %s is a 200, and loses its connection', async (_, text) => {
    const { host, open } = await rig.rawServer(writing(text));
    expect(await rig.send(`http://${host}`)).toMatchObject(answered(200));
    await waitFor(() => open.size === 0);
  });

  test.each([
    'HTTP/1.1 100 Continue\r\n\r\n',
    'HTTP/1.1 100\n\nHTTP/1.1 102 Processing\r\n\r\n',
    'HTTP/1.1 103 Early Hints\r\nlink: \x01\r\n\r\n',
  ])('%j is passed over, on a new connection and a used one', async (interim) => {
    const { host, open } = await rig.rawServer(writing(interim + OK));
    for (let count = 0; count < 2; count++) {
      const reply = await rig.send(`http://${host}`);
      expect(reply).toMatchObject({ ...answered(200), body: Buffer.from('ok'), truncated: false });
    }
    expect(open.size).toBe(1);
  });

  test('the headers after an untidy one are read', async () => {
    const head = 'HTTP/1.1 429 Slow\r\nset-cookie: \x01\r\nRetry-After : 7\r\nretry-after:\r\n\t9\r\n\r\n';
    const { host } = await rig.rawServer(writing(head));
    expect(await rig.send(`http://${host}`)).toMatchObject({ ...answered(429), headers: { 'retry-after': '7, 9' } });
  });
});

test('the body of an untidy answer is kept as far as it has come', async () => {
  const { host } = await rig.rawServer(whole(withHeader('set-cookie: a=\x01')));
  expect(await rig.send(`http://${host}`)).toMatchObject({ body: Buffer.from('ok'), truncated: false });
});

test.each(['end', 'write'] as const)('a status line counts when the headers never finish (%s)', async (how) => {
  const { host } = await rig.rawServer((socket) => socket[how]('HTTP/1.1 202 Accepted\r\nx-a: b\r\nx-'));
  const reply = await rig.send(`http://${host}`, { timeoutMs: how === 'end' ? 30_000 : 1000 });
  expect(reply).toMatchObject({ ...answered(202), headers: { 'x-a': 'b' }, truncated: true });
});

test.each([
  ['{"ok":true}', 'does not start with a status line'],
  ['HTTP/1.1 OK\r\n\r\n', 'three digits'],
  ['HTTP/1.1 2000 OK\r\n\r\n', 'three digits'],
  ['220 mail ready\r\n', 'another service'],
  ['\x15\x03\x03\x00\x02\x02\x32', 'https://'],
  ['\x00\x00\x00\x04\x00\x00\x00\x00\x00', 'HTTP/2'],
  ['HTTP/1.1 101 Switching\r\nconnection: upgrade\r\nupgrade: x\r\n\r\n', 'another protocol'],
  ['HTTP/1.1 100 Continue\r\n\r\n'.repeat(101), 'no final one'],
])('an unreadable answer says what is wrong (%#)', async (text, words) => {
  const { host } = await rig.rawServer(whole(text));
  expect(await rig.send(`http://${host}`)).toEqual(failed('invalid_response', words));
});

describe('an answer before the body has been read', () => {
  const body = Buffer.alloc(16_000_000);

  // In a thread of its own, so that it can answer and close in the middle of a write.
  const HASTY_SERVER = `
    const { parentPort, workerData: { status, tls } } = require('node:worker_threads');
    const serve = (socket) => socket.on('error', () => {}).once('data', () =>
      socket.write('HTTP/1.1 ' + status + ' Early\\r\\ncontent-length: 0\\r\\n\\r\\n', () => socket.destroy()));
    const server = tls ? require('node:tls').createServer(tls, serve) : require('node:net').createServer(serve);
    server.on('connection', (socket) => socket.setNoDelay());
    server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));`;

  test.each([
    [413, 'http'],
    [200, 'http'],
    [413, 'https'],
    [200, 'https'],
  ])('is %i over %s, though the connection is then reset', async (status, scheme) => {
    const authority = await Authority.create();
    const tls = scheme === 'https' && (await authority.issue());
    const server = new Worker(HASTY_SERVER, { eval: true, workerData: { status, tls } });
    try {
      const [port] = await once(server, 'message');
      const request = { body: body.subarray(0, 4_000_000), tls: { ca: authority.ca } };
      for (let count = 0; count < 20; count++) {
        expect(await rig.send(`${scheme}://127.0.0.1:${port}`, request)).toMatchObject(answered(status));
      }
    } finally {
      await server.terminate();
    }
  });

  test('that refuses it ends the upload, and the next request has a connection of its own', async () => {
    const { host, open } = await rig.rawServer((socket) =>
      socket.pause().write('HTTP/1.1 413 Too Large\r\ncontent-length: 0\r\n\r\n'),
    );
    for (let count = 0; count < 2; count++) {
      expect(await rig.send(`http://${host}`, { body })).toMatchObject(answered(413));
    }
    expect(open.size).toBe(2);
  });

  test('that accepts it still gets all of it', async () => {
    let reader: Socket | undefined;
    const { host, open } = await rig.rawServer((socket) => {
      if (!reader) socket.write(withHeader('connection: close'));
      reader = socket;
    });
    expect(await rig.send(`http://${host}`, { body })).toMatchObject({ ...answered(200), body: Buffer.from('ok') });
    await waitFor(() => open.size === 0);
    expect(reader!.bytesRead).toBeGreaterThan(body.length);
  });
});

describe('a compressed body', () => {
  const answerWith = (encoding: string, bytes: Buffer) => {
    rig.receiver.answer = (_, response) => response.writeHead(422, { 'content-encoding': encoding }).end(bytes);
    return rig.send();
  };

  test.each([
    ['gzip', gzipSync],
    ['X-Gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
  ])('in %s is read, whole or cut short', async (encoding, compress) => {
    const short = Buffer.from('{"error":"No é here"}');
    expect(await answerWith(encoding, compress(short))).toMatchObject({ body: short, truncated: false });
    const long = Buffer.from(Array.from({ length: 4000 }, (_, index) => (index * 7919) % 100_003).join());
    const start = long.subarray(0, 4096);
    expect(await answerWith(encoding, compress(long))).toMatchObject({ body: start, truncated: true });
  });

  test('that expands to far more than is kept is cut', async () => {
    const bomb = brotliCompressSync(Buffer.alloc(20_000_000), { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } });
    expect(await answerWith('br', bomb)).toMatchObject({ body: Buffer.alloc(4096), truncated: true });
  });
});
