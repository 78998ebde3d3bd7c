import fs from 'node:fs';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { listenBriefly } from '../http/listen-briefly.js';

/** The Unix socket in the cluster's directory, or a port of 127.0.0.1. */
export type ListenAddress = 'socket' | number;

export const USER = 'hooklane';
const LOOPBACK = '127.0.0.1';
// On a Unix socket the port is only part of the file's name.
const SOCKET_PORT = 5432;
const SOCKET_FILE = `.s.PGSQL.${SOCKET_PORT}`;
// The limit on macOS; Linux allows four bytes more.
const LONGEST_SOCKET_PATH = 103;

/** A socket in the cluster's private directory where that is possible, because it is faster. Otherwise loopback. */
export async function chooseAddress(clusterDir: string, port: number | undefined): Promise<ListenAddress> {
  if (port) return port;
  if (port === undefined && (await canHoldSocket(clusterDir))) return 'socket';
  return ((await listenBriefly({ host: LOOPBACK, port: 0 })) as AddressInfo).port;
}

async function canHoldSocket(clusterDir: string): Promise<boolean> {
  if (process.platform === 'win32') return false;
  if (Buffer.byteLength(path.join(clusterDir, SOCKET_FILE)) > LONGEST_SOCKET_PATH) return false;
  // Some file systems, such as folders shared with a virtual machine, have no sockets.
  const trial = path.join(clusterDir, '.s.trial');
  fs.rmSync(trial, { force: true });
  return listenBriefly({ path: trial }).then(Boolean, () => false);
}

export function listenSettings(address: ListenAddress): Record<string, string> {
  // The server works in the cluster's directory, whose full path it may not be allowed to follow.
  return address === 'socket'
    ? { listen_addresses: '', unix_socket_directories: '.', port: String(SOCKET_PORT) }
    : { listen_addresses: LOOPBACK, unix_socket_directories: '', port: String(address) };
}

export function urlOf(address: ListenAddress, clusterDir: string, password: string): string {
  const [port, socket] =
    address === 'socket' ? [SOCKET_PORT, `&host=${encodeURIComponent(clusterDir)}`] : [address, ''];
  // Without sslmode, a PGSSLMODE that is meant for another database would apply.
  return `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres?sslmode=disable${socket}`;
}
