import type { Command } from 'commander';
import type { Attempt, Delivery } from '../../../sdk/src/index.js';
import { addClientCommand, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { collectValues, pastTime } from '../flag-values.js';
import { ATTEMPT_COLUMNS, DELIVERY_COLUMNS, resultOf } from '../terminal/activity.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { pluralize, printJson, printLine, printNote, printRecord, printResult } from '../terminal/output.js';
import { TYPE_CONTAINS_OPTION, TYPE_OPTION } from './events.js';

interface Filters {
  type?: string;
  typeContains?: string;
  label?: string[];
  since?: string;
  until?: string;
}

type AttemptFlags = Filters &
  Partial<Pick<Attempt, 'outcome' | 'trigger'>> & { event?: string; statusClass?: (typeof STATUS_CLASSES)[number] };

const STATUSES = ['pending', 'succeeded', 'failed', 'skipped', 'expired'];
const STATUS_CLASSES = ['1xx', '2xx', '3xx', '4xx', '5xx', 'none'] as const;

const LABEL_OPTION = option('--label <name=value>', 'for events with this label; may be repeated').argParser(
  collectValues,
);
const PERIOD_OPTIONS = [
  option('--since <time>', 'from this time, or this long ago').argParser(pastTime),
  option('--until <time>', 'before this').argParser(pastTime),
];

const BODY_NOTES = {
  rendered: 'The body of a success is not stored. This one is rendered again.',
  erased: "The event's data was erased.",
  expired: 'The event is past the retention period.',
  not_sent: 'The transform failed, so nothing was sent.',
};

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

  addClientCommand<ListFlags & Filters & Partial<Pick<Delivery, 'status' | 'state'>>>(group, {
    usage: 'deliveries <id>',
    summary: 'List its deliveries, newest first',
    options: [
      option('--status <status>', 'only these').choices(STATUSES),
      option('--state <state>', 'as --status, but pending is untried and retrying is tried').choices([
        ...STATUSES,
        'retrying',
      ]),
      TYPE_OPTION,
      TYPE_CONTAINS_OPTION,
      LABEL_OPTION,
      ...PERIOD_OPTIONS,
      ...LIST_OPTIONS,
    ],
    examples: ['subscriptions deliveries "$SUBSCRIPTION" --status failed'],
    run: ({ client, flags }, id) => {
      const { status, state, type, typeContains, label, since, until } = flags;
      return printList(flags, {
        read: (page) => client.deliveries.list(id, { ...page, status, state, type, typeContains, label, since, until }),
        columns: { EVENT: ({ eventId }) => eventId, TYPE: (delivery) => delivery.type, ...DELIVERY_COLUMNS },
        empty: 'No deliveries.',
      });
    },
  });

  addClientCommand<Filters>(group, {
    usage: 'counts <id>',
    summary: 'Count its deliveries by state',
    options: [TYPE_OPTION, TYPE_CONTAINS_OPTION, ...PERIOD_OPTIONS],
    examples: ['subscriptions counts "$SUBSCRIPTION" --since 1d'],
    run: async ({ client, flags }, id) => {
      const { type, typeContains, since, until } = flags;
      await printRecord(await client.deliveries.counts(id, { type, typeContains, since, until }), flags);
    },
  });

  addClientCommand<ListFlags & AttemptFlags>(group, {
    usage: 'attempts <id>',
    summary: 'List its attempts, newest first',
    options: [
      option('--outcome <outcome>', 'only these').choices(['succeeded', 'failed']),
      option('--status-class <class>', 'only these; none is for no answer').choices(STATUS_CLASSES),
      option('--trigger <trigger>', 'only these').choices(['scheduled', 'manual']),
      option('--event <id>', 'only those for this event'),
      TYPE_OPTION,
      LABEL_OPTION,
      ...PERIOD_OPTIONS,
      ...LIST_OPTIONS,
    ],
    examples: ['subscriptions attempts "$SUBSCRIPTION" --outcome failed'],
    run: ({ client, flags }, id) => {
      const { outcome, statusClass, trigger, event: eventId, type, label, since, until } = flags;
      return printList(flags, {
        read: (page) =>
          client.attempts.list(id, { ...page, outcome, statusClass, trigger, eventId, type, label, since, until }),
        columns: ATTEMPT_COLUMNS,
        empty: 'No attempts.',
      });
    },
  });

  addClientCommand(group, {
    usage: 'body <id> <attempt>',
    summary: "Show the body of an attempt's request",
    examples: ['subscriptions body "$SUBSCRIPTION" "$ATTEMPT"'],
    run: async ({ client, flags }, id, attemptId) => {
      const body = await client.attempts.body(id, attemptId);
      if (flags.json) return printJson(body);
      if (body.source !== 'stored') printNote(BODY_NOTES[body.source]);
      if (body.mayDiffer) printNote('The settings have changed, so what was sent may differ.');
      if (body.truncated) printNote('Only its start was kept.');
      for (const line of body.text?.split('\n') ?? []) await printLine(line);
    },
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
