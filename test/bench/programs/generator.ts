// The load generator: raw keep-alive sockets and prebuilt requests, the same for every contender.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { answerCalls } from './calls.js';
import { EVENT_TYPE, eventData, MARK, microseconds, NUMBER_DIGITS, TIME_DIGITS, writeDigits } from './events.js';
import { onMessage } from './http-messages.js';
import { aliasOf, tenantOf } from './subscriptions.js';

export interface Load {
  tenants: number;
  connections: number;
  eventsPerRequest: number;
  seconds: number;
  /** Requests a second, whatever the answers do. Without it, each connection sends as soon as it is answered. */
  rate?: number;
  /** It goes on past `seconds` until it has sent this many requests. */
  leastRequests?: number;
  /** Through this API, with a new idempotency key on every request, as Svix's SDKs send one. */
  keyed?: 'native' | 'svix';
}

export interface Order extends Load {
  url: string;
  key: string;
  firstNumber: number;
  /** How many events it may send, until `allow` says more. */
  allowed?: number;
}

export interface Sent {
  startedAt: number;
  /** All were accepted, and their numbers run on from `firstNumber`. */
  events: number;
  refusals: number;
}

// More content than any cache or compression window along the way holds.
const VARIANTS = 4000;
// A refused request is sent again, soon enough to keep the contender busy.
const REFUSAL_PAUSE_MS = 50;

const DATA = Array.from({ length: VARIANTS }, (_, variant) => eventData(variant));
const EVENTS = DATA.map((data) => `{"type":"${EVENT_TYPE}","data":${data}}`);
const MESSAGES = DATA.map((data) => `{"eventType":"${EVENT_TYPE}","payload":${data}}`);
const KEY_HEADER = 'idempotency-key: auto_';
let allowed = Infinity;

function requestMaker({ url, key, tenants, eventsPerRequest, firstNumber, keyed }: Order) {
  const texts = keyed === 'svix' ? MESSAGES : EVENTS;
  const bodies = Array.from({ length: Math.floor(VARIANTS / eventsPerRequest) }, (_, index) => {
    const events = texts.slice(index * eventsPerRequest, (index + 1) * eventsPerRequest).join();
    return Buffer.from(eventsPerRequest === 1 ? events : `[${events}]`);
  });
  const route = eventsPerRequest === 1 ? 'events' : 'events/batch';
  const pathOf = (tenant: number) =>
    keyed === 'svix'
      ? `/api/v1/app/${aliasOf(tenant)}/msg?with_content=false`
      : `/v1/tenants/${tenantOf(tenant)}/${route}`;
  const keyLine = keyed ? `${KEY_HEADER}${randomUUID()}\r\n` : '';
  const heads = Array.from({ length: tenants }, (_, tenant) =>
    Buffer.from(
      `POST ${pathOf(tenant)} HTTP/1.1\r\nhost: ${new URL(url).host}\r\n` +
        `authorization: Bearer ${key}\r\ncontent-type: application/json\r\ncontent-length: ${bodies[0].length}\r\n` +
        `${keyLine}\r\n`,
    ),
  );
  const firstMark = bodies[0].indexOf(MARK) + MARK.length;
  return (index: number, dueAt: number) => {
    const head = heads[index % tenants];
    const request = Buffer.concat([head, bodies[index % bodies.length]]);
    if (keyed) request.write(randomUUID(), head.length - '\r\n'.length - keyLine.length + KEY_HEADER.length, 'latin1');
    for (let event = 0; event < eventsPerRequest; event++) {
      const at = head.length + firstMark + event * (texts[0].length + 1);
      writeDigits(request, at, NUMBER_DIGITS, firstNumber + index * eventsPerRequest + event);
      writeDigits(request, at + NUMBER_DIGITS, TIME_DIGITS, dueAt);
    }
    return request;
  };
}

async function publish(order: Order): Promise<Sent> {
  const { seconds, rate, eventsPerRequest, leastRequests = 0 } = order;
  const requestAt = requestMaker(order);
  const { hostname: host, port } = new URL(order.url);
  const sockets = Array.from({ length: order.connections }, () => connect({ host, port: Number(port), noDelay: true }));
  const idle = [...sockets];
  const unanswered = new Map<Socket, Buffer>();
  let timer: NodeJS.Timeout | undefined;
  let [requests, refusals] = [0, 0];
  allowed = order.allowed ?? Infinity;
  try {
    await Promise.all(sockets.map((socket) => once(socket, 'connect')));
    const startedAt = microseconds();
    await new Promise<void>((resolve, reject) => {
      const sendWhatIsDue = () => {
        const now = microseconds();
        while (idle.length > 0) {
          // A request that waits for a connection keeps its time, so a stall shows in the latency.
          const dueAt = rate ? startedAt + Math.floor((requests * 1e6) / rate) : now;
          if (dueAt >= startedAt + seconds * 1e6 && requests >= leastRequests) {
            if (unanswered.size === 0) resolve();
            return;
          }
          if (dueAt > now || requests * eventsPerRequest >= allowed) return;
          const [socket, request] = [idle.shift()!, requestAt(requests++, dueAt)];
          unanswered.set(socket, request);
          socket.write(request);
        }
      };
      for (const socket of sockets) {
        socket.on('error', reject).on('close', () => reject(new Error('The server closed a connection.')));
        onMessage(socket, (head, body) => {
          if (head.startsWith('HTTP/1.1 202')) {
            unanswered.delete(socket);
            idle.push(socket);
            sendWhatIsDue();
          } else if (head.startsWith('HTTP/1.1 429')) {
            refusals++;
            setTimeout(() => socket.write(unanswered.get(socket)!), REFUSAL_PAUSE_MS);
          } else {
            reject(new Error(`A publish got ${head.slice(9, 12)}: ${body.toString()}`));
          }
        });
      }
      timer = setInterval(sendWhatIsDue, rate ? 1 : 20);
      sendWhatIsDue();
    });
    return { startedAt, events: requests * eventsPerRequest, refusals };
  } finally {
    clearInterval(timer);
    for (const socket of sockets) socket.destroy();
  }
}

answerCalls({}, { publish, allow: (events: number) => (allowed = events) });
