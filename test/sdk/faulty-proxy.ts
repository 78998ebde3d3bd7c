import { once } from 'node:events';
import { createServer, request as forward, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { atEnd } from '../support/use-server.js';

/** `lose-answer` lets the server answer in full, and then cuts the client off. `hang` never forwards or answers. */
export type Fault = 'lose-answer' | 'hang' | ((response: ServerResponse) => unknown);

/** Stands on loopback between a client and a server. Each request takes the next of `faults`, or else passes. */
export async function startProxy(target: string, ...faults: Fault[]) {
  const proxy = {
    url: '',
    faults,
    /** While set, every request that finds `faults` empty meets this one. */
    always: undefined as Fault | undefined,
    requests: [] as { method: string; url: string; at: number }[],
    lostStatuses: [] as number[],
    open: 0,
    cutConnections: () => server.closeAllConnections(),
  };
  const server = createServer((request, response) => {
    const { method = '', url = '', headers } = request;
    proxy.requests.push({ method, url, at: performance.now() });
    proxy.open++;
    response.on('close', () => proxy.open--);
    const fault = faults.shift() ?? proxy.always;
    if (fault === 'hang') return;
    if (typeof fault === 'function') return void request.resume().on('end', () => fault(response));
    const upstream = forward(target + url, { method, headers, agent: false }, (answer) => {
      if (!fault) return void answer.pipe(response.writeHead(answer.statusCode!, answer.headers));
      proxy.lostStatuses.push(answer.statusCode!);
      answer.resume().on('end', () => response.destroy());
    });
    upstream.on('error', () => response.destroy());
    response.on('close', () => upstream.destroy());
    request.pipe(upstream);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  atEnd(async () => {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  });
  return proxy;
}

export const answering =
  (status: number, headers: Record<string, string> = {}): Fault =>
  (response) =>
    response.writeHead(status, headers).end('<html>Not Hooklane</html>');
