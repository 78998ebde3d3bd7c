import { once } from 'node:events';
import net from 'node:net';

/** Tries an address, and says what it became: with port 0, that is a free port. */
export async function listenBriefly(options: net.ListenOptions): Promise<ReturnType<net.Server['address']>> {
  const server = net.createServer().listen(options);
  await once(server, 'listening');
  const address = server.address();
  await once(server.close(), 'close');
  return address;
}
