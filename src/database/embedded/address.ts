import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';

/** `host` is an IP address, or the directory of a Unix socket. */
export interface Address {
  host: string;
  port: number;
}

export const USER = 'hooklane';
const LOOPBACK = '127.0.0.1';
// On a Unix socket the port is only part of the file's name.
const SOCKET_PORT = 5432;
const SOCKET_FILE = `.s.PGSQL.${SOCKET_PORT}`;
// The limit on macOS; Linux allows four bytes more.
const LONGEST_SOCKET_PATH = 103;

/** A socket in the cluster's private directory where that is possible, because it is faster. Otherwise loopback. */
export async function chooseAddress(clusterDir: string, port: number | undefined): Promise<Address> {
  if (port) return { host: LOOPBACK, port };
  if (port === undefined && (await canHoldSocket(clusterDir))) return { host: clusterDir, port: SOCKET_PORT };
  return { host: LOOPBACK, port: ((await listenBriefly({ host: LOOPBACK, port: 0 })) as net.AddressInfo).port };
}

async function canHoldSocket(clusterDir: string): Promise<boolean> {
  if (process.platform === 'win32') return false;
  if (Buffer.byteLength(path.join(clusterDir, SOCKET_FILE)) > LONGEST_SOCKET_PATH) return false;
  // Some file systems, such as folders shared with a virtual machine, have no sockets.
  const trial = path.join(clusterDir, '.s.trial');
  fs.rmSync(trial, { force: true });
  return listenBriefly({ path: trial }).then(Boolean, () => false);
}

async function listenBriefly(options: net.ListenOptions): Promise<ReturnType<net.Server['address']>> {
  const server = net.createServer().listen(options);
  await once(server, 'listening');
  const address = server.address();
  await once(server.close(), 'close');
  return address;
}

export function listenSettings({ host, port }: Address): Record<string, string> {
  const tcp = host === LOOPBACK;
  // The server works in the cluster's directory, whose full path it may not be allowed to follow.
  return { listen_addresses: tcp ? host : '', unix_socket_directories: tcp ? '' : '.', port: String(port) };
}

export function urlOf({ host, port }: Address, password: string): string {
  // Without sslmode, a PGSSLMODE that is meant for another database would apply.
  const socket = host === LOOPBACK ? '' : `&host=${encodeURIComponent(host)}`;
  return `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres?sslmode=disable${socket}`;
}
