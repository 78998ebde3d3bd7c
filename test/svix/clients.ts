import { createRequire } from 'node:module';
import type * as V1 from 'svix';
import type * as V2 from 'svix2';
import { Api } from '../support/api.js';
import type { Received } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { waitFor } from '../support/wait.js';

const require = createRequire(import.meta.url);
export const svix1: typeof V1 = require('svix');
export const svix2: typeof V2 = await import('svix2');

export interface Clients {
  v1: V1.Svix;
  v2: V2.Svix;
  /** For what the npm packages cannot send or would hide. */
  http: Api;
}

/** Without a server URL, the packages would call Svix's cloud. */
export function clientsOf(server: Server, token = server.key!): Clients {
  return {
    v1: new svix1.Svix(token, { serverUrl: server.url }),
    v2: new svix2.Svix(token, { serverUrl: server.url }),
    http: new Api(() => `${server.url}/api/v1`, token),
  };
}

/** The status and body of a call that must be refused. */
export async function refusal(call: Promise<unknown>) {
  const error = await call.then(
    () => undefined,
    (thrown: unknown) => thrown as { code: number; body: any },
  );
  if (!error) throw new Error('The call succeeded');
  return { status: error.code, ...error.body };
}

/** Where the faults of a call that must get a 422 are. */
export async function faultsOf(call: Promise<unknown>) {
  const { status, detail } = await refusal(call);
  expect(status).toBe(422);
  for (const fault of detail) expect(fault).toMatchObject({ msg: expect.any(String), type: expect.any(String) });
  return detail.map(({ loc }: any) => loc.join('.'));
}

/** Throws unless both packages take the signature. */
export function verify({ body, headers }: Received, secret: string) {
  for (const { Webhook } of [svix1, svix2]) new Webhook(secret).verify(body, headers);
}

/** Waits until a list has this many items, and returns them. */
export async function listed<Item>(list: () => Promise<{ data: Item[] }>, count = 1) {
  let items: Item[] = [];
  await waitFor(async () => (items = (await list()).data).length >= count);
  return items;
}

/** A status by the number that the API has for it. Each package has an enum of its own for these. */
export const byStatus = (status: number): object => ({ status });

export const idsOf = ({ data }: { data: { id: string }[] }) => data.map(({ id }) => id);
