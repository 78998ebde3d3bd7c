import type { Command } from 'commander';
import type { Attempt, Delivery } from '../../../sdk/src/index.js';
import { addClientCommand, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { ATTEMPT_COLUMNS, DELIVERY_COLUMNS, resultOf } from '../terminal/activity.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { pluralize, printJson, printLine, printResult } from '../terminal/output.js';

const CHANGES = [
  ['retry', 'Make one delivery due now'],
  ['resend', 'Send it any event once more, with no retries'],
  ['skip', 'Give up on one delivery'],
] as const;

export function addDeliveryCommands(group: Command): void {
  addClientCommand<{ type?: string }>(group, {
    usage: 'test <id>',
    summary: 'Send a test event now',
    description: 'The command fails if the delivery does.',
    options: [option('--type <type>', "send the catalog's example of this type")],
    examples: ['subscriptions test "$SUBSCRIPTION" --type email.bounced'],
    run: async ({ client, flags }, id) => {
      const attempt = await client.subscriptions.test(id, { eventType: flags.type });
      const sentence = `The test ${resultOf(attempt)}`;
      if (flags.json) await printJson(attempt);
      if (attempt.outcome === 'failed') throw new CommandError(sentence);
      if (!flags.json) await printLine(sentence);
    },
  });

  addClientCommand<ListFlags & { status?: Delivery['status'] }>(group, {
    usage: 'deliveries <id>',
    summary: 'List its deliveries, newest first',
    options: [
      option('--status <status>', 'only these').choices(['pending', 'succeeded', 'failed', 'skipped', 'expired']),
      ...LIST_OPTIONS,
    ],
    examples: ['subscriptions deliveries "$SUBSCRIPTION" --status failed'],
    run: ({ client, flags }, id) =>
      printList(flags, {
        read: (page) => client.deliveries.list(id, { ...page, status: flags.status }),
        columns: { EVENT: ({ eventId }) => eventId, TYPE: ({ type }) => type, ...DELIVERY_COLUMNS },
        empty: 'No deliveries.',
      }),
  });

  addClientCommand<ListFlags & { outcome?: Attempt['outcome']; event?: string }>(group, {
    usage: 'attempts <id>',
    summary: 'List its attempts, newest first',
    options: [
      option('--outcome <outcome>', 'only these').choices(['succeeded', 'failed']),
      option('--event <id>', 'only those for this event'),
      ...LIST_OPTIONS,
    ],
    examples: ['subscriptions attempts "$SUBSCRIPTION" --outcome failed'],
    run: ({ client, flags }, id) =>
      printList(flags, {
        read: (page) => client.attempts.list(id, { ...page, outcome: flags.outcome, eventId: flags.event }),
        columns: ATTEMPT_COLUMNS,
        empty: 'No attempts.',
      }),
  });

  addClientCommand(group, {
    usage: 'retry-now <id>',
    summary: 'Make every delivery that waits for a retry due now',
    examples: ['subscriptions retry-now "$SUBSCRIPTION"'],
    run: async ({ client, flags }, id) => {
      const result = await client.subscriptions.retryNow(id);
      await printResult(result, `Queued ${pluralize(result.queued, 'delivery', 'deliveries')}.`, flags);
    },
  });

  addClientCommand(group, {
    usage: 'erase-response <id> <attempt>',
    summary: "Erase the headers and body of an attempt's response",
    examples: ['subscriptions erase-response "$SUBSCRIPTION" "$ATTEMPT"'],
    run: async ({ client, flags }, id, attemptId) => {
      await client.attempts.eraseResponse(id, attemptId);
      await printResult({ id: attemptId, erased: true }, `Erased the response to ${attemptId}.`, flags);
    },
  });

  for (const [change, summary] of CHANGES) {
    addClientCommand(group, {
      usage: `${change} <id> <event>`,
      summary,
      examples: [`subscriptions ${change} "$SUBSCRIPTION" "$EVENT"`],
      run: async ({ client, flags }, id, eventId) => {
        const delivery = await client.deliveries[change](id, eventId);
        await printResult(delivery, `The delivery of ${delivery.eventIds.join(', ')} is ${delivery.status}.`, flags);
      },
    });
  }
}
