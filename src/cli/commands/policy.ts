import type { Command } from 'commander';
import { RawJson, type SubscriptionPolicy, type SubscriptionPolicySettings } from '../../../sdk/src/index.js';
import { minifyJson } from '../../core/json/minify.js';
import { addClientCommand, addGroup } from '../client-command.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { printJson, printNote, printRecord, printResult } from '../terminal/output.js';

const SET_EXAMPLE = `echo '{"limits": {"subscriptions": 10}}' | hooklane policy set -`;

export function policyCommand(program: Command): void {
  const summary = 'Set defaults for subscriptions, and limits for customers';
  const policy = addGroup(program, 'policy', summary, 'policy', 'policy set policy.json');

  addClientCommand(policy, {
    usage: 'show',
    isDefault: true,
    spansTenants: true,
    summary: 'Show the subscription policy',
    examples: ['policy show --json > policy.json'],
    run: async ({ client, flags }) => printPolicy(await client.subscriptionPolicy.get(), flags),
  });

  addClientCommand<{ encoding?: string }>(policy, {
    usage: 'set <file>',
    spansTenants: true,
    summary: 'Replace the subscription policy with the JSON in a file',
    description: 'It holds {defaults?, editable?, formats?, limits?}. Existing subscriptions are left as they are.',
    options: [ENCODING_OPTION],
    examples: ['policy set policy.json', SET_EXAMPLE],
    run: async ({ client, flags }, file) => {
      // Sent as it was written, so that the server checks it, and numbers in default metadata stay exact.
      const json = new RawJson(minifyJson(await readText({ file, encoding: flags.encoding })));
      await printPolicy(await client.subscriptionPolicy.put(json as SubscriptionPolicySettings), flags);
    },
  });

  addClientCommand(policy, {
    usage: 'clear',
    spansTenants: true,
    summary: 'Remove the subscription policy',
    examples: ['policy clear'],
    run: async ({ client, flags }) =>
      printResult(await client.subscriptionPolicy.put({}), 'Removed the policy.', flags),
  });
}

async function printPolicy(policy: SubscriptionPolicy, flags: { json?: boolean }): Promise<void> {
  if (flags.json) await printJson(policy);
  else if (Object.keys(policy).length === 0) printNote('There is no policy: customers may set everything.');
  else await printRecord(policy, flags);
}
