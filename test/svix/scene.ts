import type { Server } from '../support/server.js';
import { startServer } from '../support/use-server.js';
import { type Clients, clientsOf } from './clients.js';

export let server: Server;
export let v1: Clients['v1'];
export let v2: Clients['v2'];
export let http: Clients['http'];

beforeAll(async () => {
  server = await startServer();
  ({ v1, v2, http } = clientsOf(server));
});
