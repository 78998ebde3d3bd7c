import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import type { Command, Option } from 'commander';
import { RawJson } from '../../../sdk/src/index.js';
import type { Labels } from '../../core/filters/labels.js';
import { minifyJson } from '../../core/json/minify.js';
import { addClientCommand, type CommandContext, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { collectLabels, futureTime, pastTime, wholeNumber } from '../flag-values.js';
import { bytesOf, nameOf, STANDARD_INPUT } from '../input/bytes.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { type FileFlags, publishFile, resumableRun } from '../publishing/publish-file.js';
import { printResult } from '../terminal/output.js';

interface EventFlags {
  label?: Labels;
  timestamp?: string;
  deliverAt?: string;
  idempotencyKey?: string;
  externalId?: string;
  eraseAfter?: string;
  subscription?: string;
  raw?: boolean;
  contentType?: string;
}

type Flags = EventFlags & FileFlags;

export const labelOption = (): Option =>
  option('--label <name=value>', 'a label; repeat a name for a list of values').argParser(collectLabels);
export const subscriptionOption = (): Option =>
  option('--subscription <id>', 'send it to this subscription only, whatever its filters say');

const EVENT_OPTIONS = [
  labelOption(),
  option('--timestamp <time>', 'when it happened').argParser(pastTime),
  option('--deliver-at <time>', 'deliver no earlier than this time, or this long from now').argParser(futureTime),
  option('--idempotency-key <key>', 'the same key and content again publish nothing'),
  option('--external-id <id>', 'your own id for it, which no other event of the tenant may have'),
  option('--erase-after <when>', 'erase its data this long after it is received, or at this time'),
  subscriptionOption(),
  option('--raw', 'the data is any text, to be sent exactly as it is'),
  option('--content-type <type>', 'the content type of raw data').implies({ raw: true }),
].map((each) => each.helpGroup('With a type and data:'));

const FILE_OPTIONS = [
  option('--resume <run>', 'go on with an interrupted run, without duplicates').argParser(resumableRun),
  option('--skip <count>', 'leave out this many events at the start').argParser(wholeNumber),
  option('--dry-run', 'read and check the events, and publish none'),
].map((each) => each.helpGroup('With a file or standard input:'));

const HOW_TO_GIVE_ONE = `To publish one event, give its type and its data: hooklane publish email.sent '{"id": 1}'`;

export function publishCommand(program: Command): void {
  addClientCommand<Flags>(program, {
    usage: 'publish [file|type] [data]',
    summary: 'Publish events',
    description:
      'Two arguments are the type and the data of one event; the data is JSON, @file or "-". One argument is a file, ' +
      'and none is standard input: one event, an array, {"events": […]} or JSON Lines of any size, gzipped or not.',
    options: [
      ...EVENT_OPTIONS,
      ...FILE_OPTIONS,
      option('--create-tenant', 'create the tenant if it is missing'),
      ENCODING_OPTION,
    ],
    examples: [
      `publish email.delivered '{"to": "ada@example.com"}' --label region=eu`,
      'publish invoice.paid @invoice.json --tenant acme',
      'publish events.jsonl.gz',
      `jq -c '.[]' export.json | hooklane publish`,
    ],
    run: (context, first = STANDARD_INPUT, data?: string) => {
      const misplaced = (data === undefined ? EVENT_OPTIONS : FILE_OPTIONS).find(
        (each) => each.attributeName() in context.flags,
      );
      if (misplaced) {
        const needs = data === undefined ? 'a type and data' : 'a file or standard input';
        throw new CommandError(`--${misplaced.name()} works only with ${needs}. See "hooklane publish --help".`);
      }
      if (data !== undefined) return publishOne(context, first, data);
      if (first === STANDARD_INPUT ? process.stdin.isTTY : !fs.existsSync(first)) {
        const fault = first === STANDARD_INPUT ? 'Name a file, or pipe events in.' : `There is no file ${first}.`;
        throw new CommandError(`${fault} ${HOW_TO_GIVE_ONE}`);
      }
      return publishFile(context, first);
    },
  });
}

async function publishOne({ client, flags }: CommandContext<Flags>, type: string, given: string): Promise<void> {
  const { label: labels, timestamp, deliverAt, idempotencyKey, externalId, eraseAfter, contentType, encoding } = flags;
  const file = given === STANDARD_INPUT ? given : /^@(.+)/s.exec(given)?.[1];
  if (file === undefined && fs.existsSync(given) && /\.(nd)?jsonl?(\.gz)?$/i.test(given)) {
    throw new CommandError(`Publish one file at a time, or write @${given} to use it as the data of one event.`);
  }
  const body = flags.raw
    ? { raw: { text: file === undefined ? given : await readExactly(file), contentType } }
    : { data: new RawJson(minifyJson(file === undefined ? given : await readText({ file, encoding }))) };
  const fields = {
    labels,
    timestamp,
    deliverAt,
    idempotencyKey,
    externalId,
    eraseAfter,
    subscriptionId: flags.subscription,
  };
  const event = await client.publish({ type, ...body, ...fields }, { createTenant: flags.createTenant });
  await printResult(event, `Published ${event.type}: ${event.id}`, flags);
}

/** With its byte-order mark, if it has one. */
async function readExactly(file: string): Promise<string> {
  const bytes = await buffer(bytesOf(file));
  if (!isUtf8(bytes)) throw new CommandError(`Raw data must be UTF-8, and ${nameOf(file)} is not.`);
  return bytes.toString();
}
