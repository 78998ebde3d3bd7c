import type { Deadline } from './deadline.js';
import { ConnectionError } from './errors.js';
import type { StreamOptions } from './options.js';
import { readJson, unexpectedResponse } from './read-response.js';
import type { Call, OperationId } from './request.js';
import { retryDelay, wait } from './retry.js';
import { ROUTES } from './routes.generated.js';
import type { PreparedRequest, Transport } from './transport.js';

// The server writes something every 15 s, so a connection that is silent for three times that is dead.
const LONGEST_SILENCE_MS = 45_000;
// After a reconnection the server repeats the items that were stored out of order just before it.
const REMEMBERED_IDS = 10_000;

/** Follows server-sent events. Once it has been connected, it reconnects without end and resumes where it was. */
export async function* followStream<Item extends { id: string }>(
  transport: Transport,
  id: OperationId,
  call: Call & { options: StreamOptions | undefined },
): AsyncGenerator<Item, void, undefined> {
  const { after, onOpen, onRetry, signal } = call.options ?? {};
  const request = transport.prepare(id, call);
  const recent = new Set<string>();
  let position = after;
  let maxRetries = request.maxRetries;
  for (let retry = 0; ; retry++) {
    const deadline = request.deadline();
    try {
      const body = await connect(request, deadline, position);
      [retry, maxRetries] = [0, Infinity];
      onOpen?.();
      for await (const message of messagesOf(body, deadline)) {
        signal?.throwIfAborted();
        position = message.id ?? position;
        if (message.data === undefined) continue;
        const item = readJson(message.data, ROUTES[id].raw) as Item;
        if (isNew(recent, item.id)) yield item;
      }
      throw new ConnectionError('The server ended the stream.');
    } catch (error) {
      const delay = retry < maxRetries ? retryDelay(error, retry, Math.random()) : undefined;
      if (delay === undefined) throw error;
      onRetry?.(error as Error);
      await wait(delay, signal);
    } finally {
      deadline.end();
    }
  }
}

function isNew(recent: Set<string>, id: string): boolean {
  if (recent.has(id)) return false;
  if (recent.add(id).size > REMEMBERED_IDS) recent.delete(recent.values().next().value as string);
  return true;
}

function connect(request: PreparedRequest, deadline: Deadline, position: string | undefined): Promise<ReadableStream> {
  return deadline.within(request.timeoutMs, async () => {
    const response = await request.send(deadline, position === undefined ? {} : { 'last-event-id': position });
    const isStream = response.headers.get('content-type')?.startsWith('text/event-stream');
    if (!isStream || !response.body) throw unexpectedResponse(response);
    return response.body;
  });
}

interface Message {
  id?: string;
  data?: string;
}

/** Hooklane ends lines with LF, and writes the data of a message on one line. */
async function* messagesOf(body: ReadableStream, deadline: Deadline): AsyncGenerator<Message> {
  const reader = (body as ReadableStream<Uint8Array>).getReader();
  const decoder = new TextDecoder();
  let message: Message = {};
  let unfinished = '';
  for (;;) {
    const { done, value } = await deadline.within(LONGEST_SILENCE_MS, () => reader.read());
    if (done) return;
    const [first = '', ...others] = decoder.decode(value, { stream: true }).split('\n');
    const lines = [unfinished + first, ...others];
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('id: ')) message.id = line.slice('id: '.length);
      else if (line.startsWith('data: ')) message.data = line.slice('data: '.length);
      else if (line === '') {
        yield message;
        message = {};
      }
    }
  }
}
