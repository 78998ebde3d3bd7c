import { setTimeout as pause } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Hooklane, NewReplay, Replay } from '../../../sdk/src/index.js';
import { addClientCommand, option } from '../client-command.js';
import { CommandError, userMessageFor } from '../failure.js';
import { pastTime } from '../flag-values.js';
import { abortOnInterrupt } from '../interruption.js';
import { pluralize, printResult } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';

// Smooth enough for a bar, and nothing to the server.
const POLL_INTERVAL = 250;

export function replayCommand(program: Command): void {
  addClientCommand<NewReplay & { wait: boolean }>(program, {
    usage: 'replay <subscription>',
    summary: 'Send past events to a subscription again',
    options: [
      option('--since <time>', 'events received from this time, or this long ago')
        .argParser(pastTime)
        .makeOptionMandatory(),
      option('--until <time>', 'events received before this (default: now)').argParser(pastTime),
      option('--only <which>', 'those that failed, also the skipped and expired, those never sent, or all')
        .choices(['failed', 'unsuccessful', 'missing', 'all'])
        .default('failed'),
      option('--no-wait', 'return once the replay has begun'),
    ],
    examples: ['replay "$SUBSCRIPTION" --since 6h', 'replay "$SUBSCRIPTION" --since 2030-01-31T09:00:00Z --only all'],
    run: async ({ client, flags }, id) => {
      const { since, until, only } = flags;
      const begun = await client.replays.create(id, { since, until, only });
      if (!flags.wait) return printResult(begun, `Began the replay ${begun.id}.`, flags);
      const replay = await finished(client, begun);
      const tally = `${pluralize(replay.queued, 'delivery', 'deliveries')} from ${pluralize(replay.scanned, 'event')}`;
      if (replay.status === 'cancelled') {
        throw new CommandError(`The subscription was archived, which ended the replay after it had queued ${tally}.`);
      }
      return printResult(replay, `Queued ${tally}.`, flags);
    },
  });
}

async function finished(client: Hooklane, begun: Replay): Promise<Replay> {
  const signal = abortOnInterrupt();
  const progress = new Progress('events looked at');
  let replay = begun;
  try {
    while (replay.status === 'running') {
      if (replay.total !== null) progress.update(replay.scanned, replay.total);
      await pause(POLL_INTERVAL, undefined, { signal });
      replay = await client.replays.get(replay.subscriptionId, replay.id, { signal });
    }
    return replay;
  } catch (error) {
    const reason = signal.aborted ? 'Interrupted.' : userMessageFor(error);
    throw reason === undefined ? error : new CommandError(`${reason} The server goes on with the replay ${begun.id}.`);
  } finally {
    progress.clear();
  }
}
