import type { Command } from 'commander';
import { addClientCommand } from '../client-command.js';
import { printJson, printNote, printTable } from '../terminal/output.js';

export function searchCommand(program: Command): void {
  addClientCommand(program, {
    usage: 'search <text>',
    spansTenants: true,
    summary: 'Find a tenant, subscription, event, attempt or batch',
    description: "Give part of a tenant's name, part of an endpoint's host, or any id.",
    examples: ['search acme', 'search "$EVENT"'],
    run: async ({ client, flags }, text) => {
      const results = await client.search(text);
      if (flags.json) return printJson(results);
      if (results.data.length === 0) printNote('Nothing matches.');
      else
        await printTable(results.data, {
          KIND: ({ kind }) => kind,
          ID: ({ id }) => id,
          TENANT: ({ tenantId }) => tenantId,
          SUBSCRIPTION: ({ subscriptionId }) => subscriptionId,
          NAME: ({ name }) => name,
          URL: ({ url }) => url,
        });
      if (results.truncated) printNote('There are more. Give a longer text to narrow them down.');
    },
  });
}
