import type { Socket } from 'node:net';

const END_OF_HEAD = Buffer.from('\r\n\r\n');

/** Reads HTTP messages that state their length, which is all that the contenders send, for a fraction of node:http's cost. */
export function onMessage(socket: Socket, handle: (head: string, body: Buffer) => void) {
  let chunks: Buffer[] = [];
  let missing = 0;
  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    missing -= chunk.length;
    if (missing > 0) return;
    let bytes = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (let headEnd; (headEnd = bytes.indexOf(END_OF_HEAD)) >= 0;) {
      const head = bytes.toString('latin1', 0, headEnd);
      const length = /\ncontent-length: *(\d+)/i.exec(head);
      if (!length) throw new Error(`A message has no Content-Length: ${head}`);
      const start = headEnd + END_OF_HEAD.length;
      const end = start + Number(length[1]);
      missing = end - bytes.length;
      if (missing > 0) break;
      handle(head, bytes.subarray(start, end));
      bytes = bytes.subarray(end);
    }
    chunks = bytes.length > 0 ? [bytes] : [];
  });
}
