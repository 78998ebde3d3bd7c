import { type Command, InvalidArgumentError } from 'commander';
import { addClientCommand, type CommandContext, option } from '../client-command.js';
import type { Forwarded, ForwardFlags, Forwarder } from '../forwarder.js';
import { eventLine, streamNotes } from '../terminal/activity.js';
import { printNote, printJson, printLine } from '../terminal/output.js';
import { TYPE_OPTION } from './events.js';

type Flags = ForwardFlags & { forwardTo?: URL; type?: string };

export function listenCommand(program: Command): void {
  addClientCommand<Flags>(program, {
    usage: 'listen',
    summary: "Print a tenant's events, and forward them to your machine",
    description: 'Each is signed here and posted once, so your receiver needs no tunnel and no subscription.',
    options: [
      option('-f, --forward-to <url>', 'a URL, or a port of this machine').argParser(target),
      option('--format <name>', 'sign in this format, built in or custom').default('standard'),
      option('--secret <secret>', 'sign with this (default: a new one, which is printed)'),
      option('--body <body>', 'what to send').choices(['envelope', 'data']).default('envelope'),
      TYPE_OPTION,
    ],
    examples: [
      'listen --forward-to localhost:4000/webhooks',
      `listen --forward-to 4000 --format stripe --secret "$SECRET" --type 'invoice.*'`,
    ],
    run: listen,
  });
}

async function listen(context: CommandContext<Flags>): Promise<void> {
  const { client, tenant, flags } = context;
  const forwarder = flags.forwardTo && (await startForwarding(flags.forwardTo, context));
  for await (const event of client.events.stream({ type: flags.type }, streamNotes(`Listening to ${tenant}.`))) {
    if (!flags.json) await printLine(eventLine(event));
    const forwarded = event.erasedAt ? undefined : await forwarder?.forward(event);
    if (flags.json) await printJson({ ...event, forwarded });
    else if (forwarded) await printLine(`  → ${describe(forwarded)}`);
  }
}

async function startForwarding(url: URL, context: CommandContext<Flags>): Promise<Forwarder> {
  const { Forwarder } = await import('../forwarder.js');
  const forwarder = await Forwarder.to(url, context, context.flags);
  printNote(`Forwarding to ${url.href} in the format ${context.flags.format}.`);
  for (const line of forwarder.credentials) printNote(line);
  return forwarder;
}

function describe({ statusCode, error, durationMs }: Forwarded): string {
  return statusCode === null ? `not delivered: ${error ?? ''}` : `${statusCode} in ${durationMs} ms`;
}

/** Takes `4000`, `:4000/path` and `localhost:4000/path` as well as a whole URL. */
function target(text: string): URL {
  const withHost = text.replace(/^:?(?=\d+(\/|$))/, 'localhost:');
  const whole = /^\w+:\/\//.test(withHost) ? withHost : `http://${withHost}`;
  const url = URL.canParse(whole) && !text.startsWith('/') ? new URL(whole) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new InvalidArgumentError('Give a port, or a URL without credentials such as http://localhost:4000/webhooks.');
}
