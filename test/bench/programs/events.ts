// The events of the benchmark. Each holds a mark, its number and when it was due to be sent, at a fixed place and of
// a fixed width, so that the generator stamps it and the receiver finds it without touching any JSON.
import { createHash } from 'node:crypto';

export const EVENT_TYPE = 'email.delivered';
export const DATA_BYTES = 1024;
export const MARK = '"~mark":"';
export const NUMBER_DIGITS = 10;
export const TIME_DIGITS = 15;

const WORDS = 'your order invoice receipt has shipped is ready for review thanks account team weekly report'.split(' ');

/** Microseconds on a clock that all processes of the machine share. */
export const microseconds = () => Number(process.hrtime.bigint() / 1000n);

/** The data of an event, with a mark of zeros. Each variant has other content and the same length. */
export function eventData(variant: number) {
  const noise = createHash('shake256', { outputLength: 256 }).update(String(variant)).digest();
  const hex = (at: number, bytes: number) => noise.toString('hex', at, at + bytes);
  const words = (at: number, count: number) =>
    Array.from(noise.subarray(at, at + count), (byte) => WORDS[byte % WORDS.length]);
  const data = {
    '~mark': '0'.repeat(NUMBER_DIGITS + TIME_DIGITS),
    messageId: hex(0, 16),
    from: { name: words(16, 2).join(' '), address: `${hex(18, 4)}@example.com` },
    to: [22, 26, 30].map((at) => ({ address: `${hex(at, 4)}@example.org`, opened: noise[at] > 127 })),
    subject: words(34, 6).join(' '),
    size: noise.readUInt16BE(40),
    score: noise[42] / 100,
    tags: words(43, 4),
    token: noise.toString('base64', 47, 143),
    text: '',
  };
  const room = DATA_BYTES - JSON.stringify(data).length;
  return JSON.stringify({ ...data, text: words(0, 256).join(' ').slice(0, room) });
}

export function writeDigits(bytes: Buffer, at: number, digits: number, value: number) {
  for (let place = digits - 1, rest = value; place >= 0; place--, rest = Math.floor(rest / 10)) {
    bytes[at + place] = 48 + (rest % 10);
  }
}

export function readDigits(bytes: Buffer, at: number, digits: number) {
  let value = 0;
  for (let place = 0; place < digits; place++) value = value * 10 + bytes[at + place] - 48;
  return value;
}
