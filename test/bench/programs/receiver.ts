// The subscribers: listeners that answer and count, one that never answers, and one that hangs up.
import { createServer, type Socket } from 'node:net';
import { Webhook } from 'standardwebhooks';
import { answerCalls } from './calls.js';
import { MARK, microseconds, NUMBER_DIGITS, readDigits, TIME_DIGITS } from './events.js';
import { onMessage } from './http-messages.js';
import { listenOnLoopback } from './listen.js';
import { type Identity, SecureOrigins } from './secure-origins.js';
import { secretOf } from './subscriptions.js';

export interface Expectation {
  firstNumber: number;
  /** How many subscriptions get each event. */
  copies: number;
  timed: boolean;
}

export type Tally = ReturnType<typeof emptyTally>;

// A byte each, in pages that are not used until they are written. Ten minutes at 100,000 a second fit.
const MOST_DELIVERIES = 64_000_000;
// standardwebhooks hashes in JavaScript, so the sample goes by bytes: one single event in a thousand, or so.
const BYTES_PER_VERIFICATION = 1_000_000;
const MOST_VERIFIED_SHARE = 1 / 200;
const OK = Buffer.from('HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n');
const MARK_BYTES = Buffer.from(MARK);

const emptyTally = () => ({ distinct: 0, duplicates: 0, requests: 0, verified: 0, forged: 0, lastAt: 0 });

let expected: Expectation = { firstNumber: 0, copies: 1, timed: false };
let seen = new Uint8Array();
let tally = emptyTally();
let trouble = { hung: 0, reset: 0 };
let latencies: number[] = [];
let bytesUntilVerification = 0;

function receive(head: string, body: Buffer) {
  const now = microseconds();
  const subscription = parseInt(head.slice('POST /'.length, 20));
  for (let at = body.indexOf(MARK_BYTES); at >= 0; at = body.indexOf(MARK_BYTES, at)) {
    at += MARK_BYTES.length;
    const event = readDigits(body, at, NUMBER_DIGITS) - expected.firstNumber;
    const delivery = event * expected.copies + (subscription % expected.copies);
    if (seen[delivery] === 1) tally.duplicates++;
    if (seen[delivery] !== 0) continue;
    seen[delivery] = 1;
    tally.distinct++;
    tally.lastAt = now;
    if (expected.timed) latencies.push(now - readDigits(body, at + NUMBER_DIGITS, TIME_DIGITS));
  }
  tally.requests++;
  bytesUntilVerification -= body.length;
  if (bytesUntilVerification < 0) verify(subscription, head, body);
}

function verify(subscription: number, head: string, body: Buffer) {
  bytesUntilVerification = Math.max(BYTES_PER_VERIFICATION, body.length / MOST_VERIFIED_SHARE);
  const headers = Object.fromEntries(head.split('\r\n').map((line) => line.split(': ', 2)));
  try {
    new Webhook(secretOf(subscription)).verify(body, headers);
    tally.verified++;
  } catch {
    tally.forged++;
  }
}

function listen(serve: (socket: Socket) => void) {
  // A contender that is stopped resets its connections.
  return listenOnLoopback(createServer({ noDelay: true }, (socket) => serve(socket.on('error', () => undefined))));
}

function answer(socket: Socket) {
  onMessage(socket, (head, body) => {
    socket.write(OK);
    receive(head, body);
  });
}

const origins = new SecureOrigins(answer);
const urls = {
  healthy: await listen(answer),
  hanging: await listen((socket) => onMessage(socket, () => trouble.hung++)),
  dead: await listen((socket) => {
    trouble.reset++;
    socket.resetAndDestroy();
  }),
};

answerCalls(urls, {
  expect(expectation: Expectation) {
    expected = expectation;
    seen = new Uint8Array(MOST_DELIVERIES);
    tally = emptyTally();
    latencies = [];
    bytesUntilVerification = 0;
  },
  tally: () => tally,
  openOrigins: ({ count, identity }: { count: number; identity: Identity }) => origins.open(count, identity),
  handshakes: () => origins.takeCounts(),
  /** What the hanging and the dead listener have seen since the last call. */
  trouble() {
    const since = trouble;
    trouble = { hung: 0, reset: 0 };
    return since;
  },
  missing: (deliveries: number) => deliveries - seen.subarray(0, deliveries).reduce((sum, one) => sum + one, 0),
  latency() {
    const sorted = Float64Array.from(latencies).sort();
    const ms = (share: number) => sorted[Math.ceil(share * sorted.length) - 1] / 1000;
    return { p50: ms(0.5), p99: ms(0.99) };
  },
});
