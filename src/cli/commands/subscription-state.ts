import type { Command } from 'commander';
import type { BacklogChoice, SecretRotation, SigningSecret } from '../../../sdk/src/index.js';
import { addClientCommand, option } from '../client-command.js';
import { printNote, printResult } from '../terminal/output.js';

const STOPS = [
  ['pause', 'Stop delivering, and keep collecting events'],
  ['archive', 'Stop delivering and collecting, and keep the history'],
] as const;

const STARTS = [
  ['resume', 'Deliver to a paused subscription again'],
  ['reactivate', 'Deliver to a failed subscription again'],
  ['unarchive', 'Bring an archived subscription back'],
] as const;

export function addStatusCommands(group: Command): void {
  for (const [change, summary] of STOPS) {
    addClientCommand(group, {
      usage: `${change} <id>`,
      summary,
      examples: [`subscriptions ${change} "$SUBSCRIPTION"`],
      run: async ({ client, flags }, id) => {
        const subscription = await client.subscriptions[change](id);
        await printResult(subscription, `${id} is ${subscription.status}.`, flags);
      },
    });
  }

  for (const [change, summary] of STARTS) {
    addClientCommand<BacklogChoice>(group, {
      usage: `${change} <id>`,
      summary,
      options: [
        option('--backlog <choice>', 'what to do with the events that wait')
          .choices(['deliver', 'skip'])
          .default('deliver'),
      ],
      examples: [`subscriptions ${change} "$SUBSCRIPTION" --backlog skip`],
      run: async ({ client, flags }, id) => {
        const subscription = await client.subscriptions[change](id, { backlog: flags.backlog });
        await printResult(subscription, `${id} is ${subscription.status}.`, flags);
      },
    });
  }
}

export function addSecretCommands(group: Command): void {
  addClientCommand(group, {
    usage: 'secret <id>',
    summary: 'Print the secret, or the public key',
    examples: ['SECRET=$(hooklane subscriptions secret "$SUBSCRIPTION")'],
    run: async ({ client, flags }, id) => printSecret(await client.subscriptions.getSecret(id), flags),
  });

  addClientCommand<SecretRotation>(group, {
    usage: 'rotate <id>',
    summary: 'Replace the secret, and print the new one',
    options: [
      option('--overlap <duration>', "how long the old one keeps signing (default: the format's)"),
      option('--secret <secret>', 'the new one (default: generated)'),
    ],
    examples: ['subscriptions rotate "$SUBSCRIPTION" --overlap 2h'],
    run: async ({ client, flags }, id) => {
      const { overlap, secret } = flags;
      await printSecret(await client.subscriptions.rotateSecret(id, { overlap, secret }), flags);
    },
  });
}

async function printSecret(key: SigningSecret, flags: { json?: boolean }): Promise<void> {
  await printResult(key, key.secret ?? key.publicKey ?? '', flags);
  if (!flags.json)
    for (const { expiresAt } of key.previous) printNote(`An older one keeps signing until ${expiresAt}.`);
}
