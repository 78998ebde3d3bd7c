import type { Command } from 'commander';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { collectLabels, pastTime } from '../flag-values.js';
import { followJob } from '../terminal/follow-job.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { pluralize, printRecord, printResult } from '../terminal/output.js';

interface Selection {
  label?: Record<string, string | string[]>;
  since?: string;
  until?: string;
}

export function erasuresCommand(program: Command): void {
  const erasures = addGroup(
    program,
    'erasures',
    'Erase the data of many events',
    'erasures create --label user=u_1042',
  );

  addClientCommand<ListFlags>(erasures, {
    usage: 'list',
    isDefault: true,
    summary: 'List erasures, newest first',
    options: [...LIST_OPTIONS],
    examples: ['erasures list'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) => client.erasures.list(page),
        columns: {
          ID: ({ id }) => id,
          STATUS: ({ status }) => status,
          ERASED: ({ erased }) => String(erased),
          CREATED: ({ createdAt }) => createdAt,
        },
        empty: 'No erasures.',
      }),
  });

  addClientCommand<Selection & { wait: boolean }>(erasures, {
    usage: 'create',
    summary: 'Erase the data of the events that meet every condition',
    description: 'It cannot be undone.',
    options: [
      option('--label <name=value>', 'with this label; repeat a name for any of several values').argParser(
        collectLabels,
      ),
      option('--since <time>', 'received from this time, or this long ago').argParser(pastTime),
      option('--until <time>', 'received before this (default: now)').argParser(pastTime),
      option('--no-wait', 'return once the erasure has begun'),
    ],
    examples: ['erasures create --label user=u_1042 --tenant acme', 'erasures create --until 7d'],
    run: async ({ client, flags }) => {
      const { label: labels, since, until } = flags;
      if (!(labels ?? since ?? until))
        throw new CommandError('Give --label, --since or --until. To erase all, give --until 0s.');
      const begun = await client.erasures.create({ labels, since, until });
      if (!flags.wait) return printResult(begun, `Began the erasure ${begun.id}.`, flags);
      const erasure = await followJob('erasure', begun, (signal) => client.erasures.get(begun.id, { signal }));
      return printResult(erasure, `Erased the data of ${pluralize(erasure.erased, 'event')}.`, flags);
    },
  });

  addClientCommand(erasures, {
    usage: 'get <id>',
    summary: "Show an erasure's progress",
    examples: ['erasures get "$ERASURE"'],
    run: async ({ client, flags }, id) => printRecord(await client.erasures.get(id), flags),
  });
}
