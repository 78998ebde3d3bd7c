import { PayloadTooLargeException } from '@nestjs/common';

interface BodyStream extends AsyncIterable<Uint8Array<ArrayBuffer>> {
  readableDidRead: boolean;
}

/** A request of Express, which is itself the stream of its body, or of Fastify, which has that in `raw`. */
export interface HttpRequest {
  headers: Record<string, string | string[] | undefined>;
  body?: unknown;
  rawBody?: unknown;
  raw?: BodyStream;
}

/** The bytes that arrived: those that a body parser kept, or else those that none has read. */
export async function rawBodyOf(request: HttpRequest, maxBytes: number): Promise<Uint8Array> {
  const { headers, rawBody, body } = request;
  // Of a JSON request, a string is what parsing left.
  const isText = typeof body === 'string' && !String(headers['content-type']).toLowerCase().includes('json');
  const kept = rawBody ?? (isText || ArrayBuffer.isView(body) ? body : undefined);
  if (kept !== undefined) return typeof kept === 'string' ? new TextEncoder().encode(kept) : (kept as Uint8Array);

  const stream = request.raw ?? (request as HttpRequest & BodyStream);
  if (stream.readableDidRead) {
    throw new Error(
      'WebhookGuard needs the raw body, but a body parser has read it and kept only the parsed value. Create the ' +
        'application with { rawBody: true }, and add parsers with app.useBodyParser(), not with app.use().',
    );
  }
  return read(stream, maxBytes);
}

async function read(stream: BodyStream, maxBytes: number): Promise<Uint8Array> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let bytes = 0;
  // Leaving the loop early would close the connection, and the sender needs the 413 to split its batch.
  for await (const chunk of stream) if ((bytes += chunk.length) <= maxBytes) chunks.push(chunk);
  if (bytes > maxBytes) throw new PayloadTooLargeException(`The body is over the limit of ${maxBytes} bytes.`);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
