import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import type { Api } from '../../support/api.js';
import { waitFor } from '../../support/wait.js';

/** Reads server-sent events. Resolves once the first comment has come. */
export async function openStream(api: Api, path: string, headers: Record<string, string> = {}) {
  const request = get(api.url + path, { agent: false, headers: { authorization: `Bearer ${api.key}`, ...headers } });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`The stream was refused with ${response.statusCode}`);
  const frames: { id: string; data: string; json: any }[] = [];
  let [isOpen, lastId] = [false, ''];
  createInterface(response)
    .on('error', () => {})
    .on('line', (line) => {
      isOpen ||= line.startsWith(':');
      if (line.startsWith('id: ')) lastId = line.slice('id: '.length);
      if (!line.startsWith('data: ')) return;
      const data = line.slice('data: '.length);
      frames.push({ id: lastId, data, json: JSON.parse(data) });
    });
  await waitFor(() => isOpen);

  return {
    response,
    /** Waits for at least `count` messages, and returns all so far. */
    async messages(count: number) {
      await waitFor(() => frames.length >= count);
      return [...frames];
    },
    /** What a client would resume from. */
    position: () => waitFor(() => lastId),
    ended: () => waitFor(() => response.closed),
    close: () => request.destroy(),
  };
}
