import { request } from 'undici';
import { type Event, stringifyJson } from '../../sdk/src/index.js';
import { type Format, formatSchema } from '../core/formats/format.js';
import type { Message, RenderOptions } from '../core/formats/message.js';
import { renderRequest } from '../core/formats/render.js';
import { newId } from '../core/ids/id.js';
import { messageOf } from '../core/problems/message-of.js';
import { generateSecret, publicKeyOf, secretFault } from '../core/signing/keys.js';
import { durationMs } from '../core/time/duration.js';
import type { Connection } from './connection.js';
import { CommandError } from './failure.js';

export interface ForwardFlags {
  format: string;
  secret?: string;
  body: RenderOptions['body'];
}

export interface Forwarded {
  statusCode: number | null;
  error: string | null;
  durationMs: number;
}

// Some formats sign it, so it stays the same from one run to the next.
const SUBSCRIPTION_ID = 'sub_listen';
// A subscription's default.
const DEFAULT_TIMEOUT = '30s';

/** Posts events to a developer's port as a subscription would get them, written by the code that writes real ones. */
export class Forwarder {
  private constructor(
    private readonly target: URL,
    private readonly options: RenderOptions,
    private readonly versions: Map<string, string | null>,
    /** What the receiver needs to verify the requests. */
    readonly credentials: string[],
  ) {}

  static async to(target: URL, connection: Connection, flags: ForwardFlags): Promise<Forwarder> {
    const format = await readFormat(connection, flags.format);
    const secret = flags.secret ?? generateSecret(format);
    const fault = secretFault(format, secret);
    if (fault) throw new CommandError(`--secret ${fault}.`);

    const versions = new Map<string, string | null>();
    for await (const { type, version } of connection.client.eventTypes.list()) versions.set(type, version);
    const options: RenderOptions = {
      format,
      tenantId: connection.tenant,
      subscriptionId: SUBSCRIPTION_ID,
      serviceUrl: connection.url,
      body: flags.body,
      reserialize: false,
      maxPayloadBytes: format.defaults.maxPayloadBytes ?? null,
      hasBody: true,
      keys: [{ id: newId('key', Date.now()), number: 1, secret, expiresAt: null }],
    };
    const publicKey = publicKeyOf(format, secret);
    const forPairs = publicKey ? [`Public key: ${publicKey}`, `Subscription id: ${SUBSCRIPTION_ID}`] : [];
    return new Forwarder(target, options, versions, [`Secret: ${secret}`, ...forPairs]);
  }

  /** One attempt. A receiver's failure is a result, not an error. */
  async forward(event: Event): Promise<Forwarded> {
    const now = Date.now();
    const attempt = { id: newId('att', now), number: 1, now };
    const { headers, body } = renderRequest(this.messageOf(event, now), this.options, attempt);
    const signal = AbortSignal.timeout(durationMs(this.options.format.defaults.timeout ?? DEFAULT_TIMEOUT));
    try {
      const response = await request(this.target, { method: 'POST', headers, body, signal });
      await response.body.dump();
      return { statusCode: response.statusCode, error: null, durationMs: Date.now() - now };
    } catch (error) {
      return { statusCode: null, error: messageOf(error), durationMs: Date.now() - now };
    }
  }

  private messageOf({ id, type, timestamp, receivedAt, labels, data, raw }: Event, now: number): Message {
    const version = this.versions.get(type) ?? undefined;
    const batchEncoding = this.options.format.defaults.batch?.encoding;
    return {
      id: batchEncoding ? newId('bat', now) : id,
      events: [
        {
          id,
          type,
          timestamp: Date.parse(timestamp),
          labels,
          data: data.text,
          version,
          raw: raw ? { contentType: raw.contentType ?? undefined } : undefined,
        },
      ],
      batchEncoding,
      queuedAt: Date.parse(receivedAt),
    };
  }
}

async function readFormat({ client }: Connection, formatName: string): Promise<Format> {
  const { name, builtIn, createdAt, updatedAt, ...definition } = await client.formats.get(formatName);
  const { data } = formatSchema.safeParse(JSON.parse(stringifyJson(definition)));
  if (!data) throw new CommandError(`This release cannot read the format "${name}". Use the server's own release.`);
  return data;
}
