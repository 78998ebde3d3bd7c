// Publishes small events at a steady rate, is their receiver, and times each from when it was due to be published.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { request } from 'undici';
import { answerCalls } from './calls.js';
import { listenOnLoopback } from './listen.js';

export interface ProbeOrder {
  url: string;
  key: string;
  tenant: string;
  /** Events a second, whatever the answers do. */
  rate: number;
  /** With this, it publishes through the outbox. */
  databaseUrl?: string;
}

export interface ProbeResult {
  refusals: number;
  /** Not refused, and not received by the end. They count with the time that they had waited by then. */
  undelivered: number;
  p99: number;
  max: number;
}

const dueAt = new Map<number, number>();
const latencies: number[] = [];
let [published, refusals, otherEvents] = [0, 0, 0];
let stopping = new AbortController();

const receiver = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) => {
  const receive = (body: string) => {
    response.end();
    const number = Number(/"probe":(\d+)/.exec(body)?.[1]);
    if (Number.isNaN(number)) otherEvents++;
    else if (dueAt.has(number)) latencies.push(performance.now() - dueAt.get(number)!);
    dueAt.delete(number);
  };
  text(incoming).then(receive, () => undefined);
});

/** The function that it returns says whether the event was accepted. */
function publisherFor({ url, key, tenant, databaseUrl }: ProbeOrder): (data: object) => Promise<boolean> {
  if (databaseUrl) {
    const pool = new pg.Pool({ connectionString: databaseUrl, max: 1 }).on('error', () => undefined);
    return (data) => pool.query(`SELECT hooklane.publish($1, 'probe.sent', $2)`, [tenant, data]).then(() => true);
  }
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
  return async (data) => {
    const body = JSON.stringify({ type: 'probe.sent', data });
    const answer = await request(`${url}/v1/tenants/${tenant}/events`, { method: 'POST', headers, body });
    await answer.body.dump();
    return answer.statusCode === 202;
  };
}

async function publishSteadily(order: ProbeOrder) {
  const publish = publisherFor(order);
  const { signal } = (stopping = new AbortController());
  for (let due = performance.now(); !signal.aborted; due += 1000 / order.rate) {
    const number = published++;
    dueAt.set(number, due);
    void publish({ probe: number })
      .catch(() => false)
      .then((isAccepted) => {
        if (isAccepted) return;
        refusals++;
        dueAt.delete(number);
      });
    await pause(Math.max(0, Math.ceil(due + 1000 / order.rate - performance.now())));
  }
}

/** Stops publishing, waits for what is on its way, and gives the figures since the start. */
async function finish(patienceMs: number): Promise<ProbeResult> {
  stopping.abort();
  const deadline = performance.now() + patienceMs;
  while (dueAt.size > 0 && performance.now() < deadline) await pause(20);
  const waited = [...dueAt.values()].map((due) => performance.now() - due);
  const sorted = Float64Array.from([...latencies.splice(0), ...waited]).sort();
  const result = {
    refusals,
    undelivered: dueAt.size,
    p99: sorted[Math.ceil(0.99 * sorted.length) - 1] ?? 0,
    max: sorted.at(-1) ?? 0,
  };
  refusals = 0;
  dueAt.clear();
  return result;
}

answerCalls(
  { url: await listenOnLoopback(receiver) },
  { start: (order: ProbeOrder) => void publishSteadily(order), finish, otherEvents: () => otherEvents },
);
