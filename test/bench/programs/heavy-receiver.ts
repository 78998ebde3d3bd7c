// The heavy tenant's subscribers. A request to /after/N is answered with 200 once its body and N milliseconds have passed.
import { createServer } from 'node:http';
import { answerCalls } from './calls.js';
import { listenOnLoopback } from './listen.js';

const tally = { answered: 0, peakBytes: 0 };
let bytesInFlight = 0;

const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
  const bytes = Number(request.headers['content-length'] ?? 0);
  bytesInFlight += bytes;
  tally.peakBytes = Math.max(tally.peakBytes, bytesInFlight);
  response.on('close', () => (bytesInFlight -= bytes));
  const answer = () => {
    tally.answered++;
    response.end();
  };
  const delay = Number(request.url!.split('/')[2]);
  request.resume().on('end', () => (delay > 0 ? setTimeout(answer, delay) : answer()));
});

answerCalls({ url: await listenOnLoopback(server) }, { tally: () => tally });
