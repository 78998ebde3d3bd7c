// Preloaded into the server, so that any commit can be measured from inside.
import { isMainThread } from 'node:worker_threads';
import { answerCalls } from './calls.js';

const TICK_MS = 1;

let tickedAt = 0;
let longestGap = 0;

function tick() {
  const now = performance.now();
  longestGap = Math.max(longestGap, now - tickedAt);
  tickedAt = now;
}

if (isMainThread) {
  answerCalls(
    {},
    {
      watchEventLoop() {
        tickedAt = performance.now();
        setInterval(tick, TICK_MS).unref();
      },
      longestStallMs() {
        // This call can be the first thing to run after a stall.
        tick();
        return longestGap;
      },
      cpuMs() {
        const { user, system } = process.cpuUsage();
        return (user + system) / 1000;
      },
    },
  );
  // The server must still end by itself.
  process.channel!.unref();
}
