import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Egress, type EgressOptions } from '../../../src/infrastructure/egress/egress.js';
import type { OutboundRequest } from '../../../src/infrastructure/egress/request.js';
import { DnsServer } from '../../support/dns-server.js';
import { Receiver } from '../../support/receiver.js';

/** Gives each test of a file its own DNS server, receiver and `Egress`, and closes all that the test starts. */
export function useRig() {
  let running: { close(): Promise<void> }[] = [];

  const rig = {
    dns: undefined as unknown as DnsServer,
    receiver: undefined as unknown as Receiver,
    egress: undefined as unknown as Egress,
    /** The clock of the pauses between token requests, which stands still until a test moves it. */
    now: Date.now(),

    async start<T extends { listen(): Promise<T>; close(): Promise<void> }>(server: T) {
      running.push(await server.listen());
      return server;
    },

    /** Replaces the `Egress` that `send` uses. */
    configure(options: Partial<EgressOptions>) {
      const defaults = { allowNetworks: ['127.0.0.1'], allowHttp: false, allowPorts: [] };
      rig.egress = new Egress({ ...defaults, dnsServers: [rig.dns.address], ...options });
      rig.egress.useClock({ now: () => rig.now });
      running.push(rig.egress);
    },

    send(url?: string, request: Partial<OutboundRequest> = {}): Promise<any> {
      const defaults = { method: 'POST', headers: {}, body: Buffer.from('{}'), timeoutMs: 30_000 };
      return rig.egress.send({ url: url ?? rig.receiver.url, ...defaults, ...request });
    },

    /** A server that speaks whatever `onData` writes. */
    async rawServer(onData: (socket: Socket) => unknown = () => {}) {
      const open = new Set<Socket>();
      const server = createServer((socket) => {
        open.add(socket);
        socket.on('data', () => onData(socket));
        socket.on('error', () => {}).on('close', () => open.delete(socket));
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      running.push({
        async close() {
          for (const socket of open) socket.destroy();
          await once(server.close(), 'close');
        },
      });
      return { host: `127.0.0.1:${(server.address() as AddressInfo).port}`, open };
    },
  };

  beforeEach(async () => {
    rig.dns = await rig.start(new DnsServer());
    rig.receiver = await rig.start(new Receiver());
    rig.configure({});
  });

  afterEach(async () => {
    for (const part of running.reverse()) await part.close();
    running = [];
  });

  return rig;
}

export const answered = (statusCode: number) => ({ kind: 'answered', statusCode });

export const failed = (code: string, words = '') => ({ kind: 'error', code, message: expect.stringContaining(words) });
