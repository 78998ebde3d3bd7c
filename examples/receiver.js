// A receiver in a few lines: SECRET=whsec_… node examples/receiver.js
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

const { SECRET, PORT = '4000' } = process.env;
if (!SECRET) {
  console.error("Set SECRET to the subscription's secret.");
  process.exit(1);
}
const webhook = new Webhook(SECRET);

const server = createServer(async (request, response) => {
  try {
    // The signature covers the bytes as they were sent, so verify before parsing.
    const body = await buffer(request);
    webhook.verify(body, request.headers);
    console.log(`Verified: ${body}`);
    response.writeHead(204).end();
  } catch (error) {
    console.log(`Refused: ${error.message}`);
    response.writeHead(400).end();
  }
});
server.listen(Number(PORT), '127.0.0.1', () => console.log(`Receiving on http://127.0.0.1:${server.address().port}`));
