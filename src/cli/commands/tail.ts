import type { Command } from 'commander';
import { addClientCommand } from '../client-command.js';
import { CommandError } from '../failure.js';
import { attemptLine, eventLine, streamNotes } from '../terminal/activity.js';
import { printResult } from '../terminal/output.js';
import { TYPE_OPTION } from './events.js';

export function tailCommand(program: Command): void {
  addClientCommand<{ type?: string }>(program, {
    usage: 'tail [subscription]',
    summary: "Follow a subscription's attempts, or a tenant's events",
    options: [TYPE_OPTION],
    examples: ['tail "$SUBSCRIPTION"', `tail --type 'email.*' --json`],
    run: async ({ client, tenant, flags }, id?: string) => {
      if (id === undefined) {
        const events = client.events.stream({ type: flags.type }, streamNotes(`Following the events of ${tenant}.`));
        for await (const event of events) await printResult(event, eventLine(event), flags);
        return;
      }
      if (flags.type !== undefined) throw new CommandError('--type picks events. Leave it or the subscription out.');
      const attempts = client.attempts.stream(id, streamNotes(`Following the attempts of ${id}.`));
      for await (const attempt of attempts) await printResult(attempt, attemptLine(attempt), flags);
    },
  });
}
