import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { runToEnd } from '../../../src/core/flow/steps.js';
import { bodyText, MAX_BODY_BYTES } from '../../../src/infrastructure/http/body-text.js';
import { parseEventBatch } from '../../../src/pipeline/intake/parse-publish-request.js';

const LINES = ['{"type":"café","data":{"price":"5 €","note":"“hi” 😊"}}', '{"type":"b","data":1.10}'];
const EVENTS = [
  { type: 'café', data: '{"price":"5 €","note":"“hi” 😊"}' },
  { type: 'b', data: '1.10' },
];
const CLEAN = `${LINES.join('\n')}\n`;
const BOM = '\ufeff';

const utf16le = (text: string) => Buffer.from(text, 'utf16le');
const utf16be = (text: string) => utf16le(text).swap16();
const utf32le = (text: string) => Buffer.from(Uint32Array.from(Array.from(text), (c) => c.codePointAt(0)!).buffer);
const charset = (name: string) => ({ 'content-type': `application/json; charset=${name}` });

async function eventsIn(body: Buffer | string, headers = {}) {
  return runToEnd(parseEventBatch(await bodyText(Buffer.from(body), headers))).map(({ type, data }) => ({
    type,
    data,
  }));
}

describe('a body gives the same events', () => {
  it.each<[string, Buffer | string, object]>([
    ['when clean', CLEAN, {}],
    ['with a byte-order mark', BOM + CLEAN, {}],
    ['with two marks, as when a marked file is saved again', `${BOM}${BOM}[${LINES.join()}]`, {}],
    ['from joined files that each have a mark', LINES.map((line) => `${BOM}${line}\r\n`).join(''), {}],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n'), {}],
    ['with CR', CLEAN.replaceAll('\n', '\r'), {}],
    ['with blank lines', `\n \t\n${LINES.join('\n\n\r\n')}\n\n`, {}],
    ['with no final newline', CLEAN.trim(), {}],
    ['as an array', `[\r\n${LINES.join(',\r\n')}\r\n]`, {}],
    ['as an object', `{\n  "events": [${LINES.join()}]\n}`, {}],
    ['in UTF-16 from PowerShell', utf16le(BOM + CLEAN.replaceAll('\n', '\r\n')), {}],
    ['in UTF-16 that claims to be UTF-8', utf16le(BOM + CLEAN), charset('utf-8')],
    ['in UTF-16LE with no mark', utf16le(CLEAN), {}],
    ['in UTF-16BE', utf16be(BOM + CLEAN), {}],
    ['in UTF-16BE with no mark', utf16be(CLEAN), charset('utf-16')],
    ['in UTF-8 that claims to be UTF-16', CLEAN, charset('utf-16')],
    ['in UTF-32LE', utf32le(BOM + CLEAN), {}],
    ['in UTF-32BE with no mark', utf32le(CLEAN).swap32(), {}],
    ['in UTF-8 that claims to be ASCII', CLEAN, charset('us-ascii')],
    ["under curl's default type", CLEAN, { 'content-type': 'application/x-www-form-urlencoded' }],
    ['gzipped', gzipSync(CLEAN), { 'content-encoding': 'GZIP' }],
    ['gzipped without saying so', gzipSync(CLEAN), {}],
    ['as joined gzip files', Buffer.concat(LINES.map((line) => gzipSync(`${line}\n`))), {}],
    ['gzipped in UTF-16', gzipSync(utf16le(BOM + CLEAN)), { 'content-encoding': 'gzip' }],
    ['deflated', deflateSync(CLEAN), { 'content-encoding': 'deflate' }],
    ['deflated with no header', deflateRawSync(CLEAN), { 'content-encoding': 'deflate' }],
    ['in Brotli', brotliCompressSync(CLEAN), { 'content-encoding': 'br' }],
  ])('%s', async (_name, body, headers) => {
    expect(await eventsIn(body, headers)).toEqual(EVENTS);
  });

  it.each([
    ['windows-1252', '\xe9\x80\x93', 'é€“'],
    ['"ISO-8859-1"', '\xe9', 'é'],
    ['windows-1251', '\xe4\xe0', 'да'],
    ['Shift_JIS', '\x95\x5c', '表'],
  ])('in the declared charset %s', async (name, bytes, text) => {
    const body = Buffer.from(`{"type":"a","data":"${bytes}"}`, 'latin1');
    expect(await eventsIn(body, charset(name))).toEqual([{ type: 'a', data: `"${text}"` }]);
  });
});

describe('a body is refused', () => {
  const latin1 = (text: string) => Buffer.from(text, 'latin1');

  it.each<[string, Buffer, Record<string, string>, number, string]>([
    ['in an undeclared charset', latin1('{}\r\n"caf\xe9"'), {}, 400, 'UTF-8 at byte 8 (0xe9; line 2, column 5)'],
    [
      'with a bad byte far in',
      Buffer.concat([Buffer.from(`"${'é'.repeat(5000)}`), latin1('\xff"')]),
      {},
      400,
      'byte 10001 (0xff',
    ],
    ['when cut inside a character', Buffer.from('"😊').subarray(0, -1), {}, 400, 'UTF-8 at byte 1'],
    ['with half a UTF-16 pair', utf16le(`${BOM}"\ud83d"`), {}, 400, 'UTF-16LE at byte 4'],
    ['with an odd byte of UTF-16', utf16le(`${BOM}{}`).subarray(0, -1), {}, 400, 'UTF-16LE at byte 4'],
    ['with a surrogate in UTF-32', utf32le('"\ud83d"'), {}, 400, 'UTF-32LE at byte 4'],
    ['in an unknown charset', Buffer.from('{}'), charset('klingon'), 415, '"klingon"'],
    ['in an unknown compression', Buffer.from('{}'), { 'content-encoding': 'lzma' }, 415, '"lzma"'],
    ['when it only claims to be gzipped', Buffer.from('{}'), { 'content-encoding': 'gzip' }, 400, 'not valid gzip'],
    ['when its gzip is cut off', gzipSync(CLEAN).subarray(0, -10), {}, 400, 'not valid gzip'],
  ])('%s', async (_name, body, headers, status, detail) => {
    await expect(bodyText(body, headers)).rejects.toMatchObject({ status, message: expect.stringContaining(detail) });
  });

  it('one byte past 16 MiB, compressed or not', async () => {
    const over = Buffer.alloc(MAX_BODY_BYTES + 1, ' ');
    expect((await bodyText(gzipSync(over.subarray(1)), {})).length).toBe(16 * 1024 * 1024);
    for (const body of [over, gzipSync(over)]) {
      await expect(bodyText(body, {})).rejects.toMatchObject({
        status: 413,
        message: expect.stringContaining('16 MiB'),
      });
    }
  });

  it('as a gzip bomb, before the end of it is read', async () => {
    const member = gzipSync(Buffer.alloc(8 * 1024 * 1024, ' '));
    // 8 GiB and then a broken member, which would be a 400 if it were reached.
    const bomb = Buffer.concat([...Array.from({ length: 1024 }, () => member), member.subarray(0, 20)]);
    expect(bomb.length).toBeLessThan(MAX_BODY_BYTES);
    await expect(bodyText(bomb, {})).rejects.toMatchObject({ status: 413, code: 'body_too_large' });
  });
});
