import type { Command } from 'commander';
import type { NewReplay } from '../../../sdk/src/index.js';
import { addClientCommand, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { collectLabels, pastTime } from '../flag-values.js';
import { followJob } from '../terminal/follow-job.js';
import { pluralize, printResult } from '../terminal/output.js';
import { TYPE_OPTION } from './events.js';

export function replayCommand(program: Command): void {
  addClientCommand<NewReplay & { wait: boolean; type?: string; label?: NewReplay['labels'] }>(program, {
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
      TYPE_OPTION,
      option('--label <name=value>', 'only events with this label; may be repeated').argParser(collectLabels),
      option('--no-wait', 'return once the replay has begun'),
    ],
    examples: ['replay "$SUBSCRIPTION" --since 6h', 'replay "$SUBSCRIPTION" --since 2030-01-31T09:00:00Z --only all'],
    run: async ({ client, flags }, id) => {
      const { since, until, only, type: eventTypes, label: labels } = flags;
      const begun = await client.replays.create(id, { since, until, only, eventTypes, labels });
      if (!flags.wait) return printResult(begun, `Began the replay ${begun.id}.`, flags);
      const replay = await followJob('replay', begun, (signal) =>
        client.replays.get(begun.subscriptionId, begun.id, { signal }),
      );
      const tally = `${pluralize(replay.queued, 'delivery', 'deliveries')} from ${pluralize(replay.scanned, 'event')}`;
      if (replay.status === 'cancelled') {
        throw new CommandError(`The subscription was archived, which ended the replay after it had queued ${tally}.`);
      }
      return printResult(replay, `Queued ${tally}.`, flags);
    },
  });
}
