import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import type { Api } from '../../support/api.js';
import { waitFor } from '../../support/wait.js';

/** Reads server-sent events. Resolves once the first comment has come. */
export async function openStream(api: Api, path: string, headers: Record<string, string> = {}) {
  const request = get(api.url + path, { agent: false, headers: { authorization: `Bearer ${api.key}`, ...headers } });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`The stream was refused with ${response.statusCode}`);
  let text = '';
  response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
  response.on('error', () => {});
  await waitFor(() => text.startsWith(':'));

  const frames = () =>
    [...text.matchAll(/^id: (.*)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
      id: id,
      data: data,
      json: JSON.parse(data),
    }));
  return {
    response,
    /** Waits for at least `count` messages, and returns all so far. */
    async messages(count: number) {
      await waitFor(() => frames().length >= count);
      return frames();
    },
    ended: () => waitFor(() => response.closed),
    close: () => request.destroy(),
  };
}
