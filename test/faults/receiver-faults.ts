import { setTimeout as pause } from 'node:timers/promises';
import type { Random } from './random.js';
import type { Misconduct } from './subscribers.js';
import type { Fault } from './trial.js';

// Longer than the subscriptions' timeout.
const SPELL = 6000;

function receiverFault(name: string, misconductOf: (random: Random) => Misconduct): Fault {
  return {
    name,
    async strike({ cluster: { subscribers }, random }) {
      subscribers.misconduct = misconductOf(random);
      await subscribers.inFlight();
      await pause(SPELL);
      subscribers.misconduct = undefined;
      return performance.now();
    },
  };
}

const hang = receiverFault('Receivers hang', () => () => 'refused');

const reset = receiverFault('Receivers reset connections', () => (response) => {
  response.socket?.resetAndDestroy();
  return 'refused';
});

// The status says what became of a request, however its body ends.
const trickle = receiverFault('Receivers trickle their answers', (random) => (response) => {
  const status = random() < 0.5 ? 200 : 500;
  response.writeHead(status).flushHeaders();
  const drip = setInterval(() => response.write('.'), 200);
  response.on('close', () => clearInterval(drip));
  return status === 200 ? 'taken' : 'refused';
});

const flap = receiverFault('Receivers flap', (random) => {
  let isDown = false;
  let turnsAt = 0;
  return (response) => {
    if (performance.now() > turnsAt) [isDown, turnsAt] = [!isDown, performance.now() + random() * 1000];
    if (!isDown) return undefined;
    response.writeHead(random() < 0.5 ? 500 : 503).end();
    return 'refused';
  };
});

export const RECEIVER_FAULTS = [hang, reset, trickle, flap];
