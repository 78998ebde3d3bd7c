import { once } from 'node:events';
import { InvalidArgumentError } from 'commander';
import { isId, newId, timeOfId } from '../../core/ids/id.js';
import { formatDuration, hours } from '../../core/time/duration.js';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import type { CommandContext } from '../client-command.js';
import { CommandError, userMessageFor } from '../failure.js';
import { isRegularFile, nameOf } from '../input/bytes.js';
import { eventsIn } from '../input/event-file.js';
import type { TextFile } from '../input/text.js';
import { abortOnInterrupt } from '../interruption.js';
import { pluralize, printNote, printResult } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { batchesOf } from './batches.js';
import { PublishRun } from './publish-run.js';

export interface FileFlags {
  encoding?: string;
  resume?: string;
  skip?: number;
  dryRun?: boolean;
  createTenant?: boolean;
}

// The server keeps an idempotency key for at least this long.
const RESUMABLE_FOR = hours(24);

export function resumableRun(id: string): string {
  if (!isId('run', id)) throw new InvalidArgumentError('Give the id that the run printed, which starts with "run_".');
  if (Date.now() - timeOfId(id) < RESUMABLE_FOR) return id;
  throw new InvalidArgumentError(
    'The run began over 24 hours ago, so the server may have forgotten it. Use --skip with the number of events that it stored.',
  );
}

export async function publishFile({ client, flags }: CommandContext<FileFlags>, file: string): Promise<void> {
  const source = { file, encoding: flags.encoding };
  if (flags.dryRun) {
    const events = await check(source);
    return printResult({ events }, `Checked ${pluralize(events, 'event')}, and published none.`, flags);
  }
  // Fails at once, and with nothing in doubt, when the server or the key is wrong.
  await client.keys.current();
  const total = isRegularFile(file) ? await check(source) : undefined;

  const { resume, skip: skipped = 0 } = flags;
  const id = resume ?? newId('run', Date.now());
  const again = `--resume ${id}${skipped > 0 ? ` --skip ${skipped}` : ''}`;
  const signal = abortOnInterrupt();
  const progress = new Progress('events published');
  const run: PublishRun = new PublishRun(client, {
    id,
    skipped,
    createTenant: flags.createTenant,
    signal,
    onProgress: () => progress.update(run.position, total),
    onWait: (milliseconds) => {
      progress.clear();
      printNote(`Waiting ${formatDuration(milliseconds)} for the tenant's rate limit.`);
    },
  });

  let leftOut = 0;
  const publishAll = async (): Promise<void> => {
    const input = eventsIn(source, () => leftOut++);
    const batches = batchesOf(after(skipped, input), { isLive: total === undefined });
    for await (const { events, isLast } of batches) {
      // Said beforehand, because a process that is killed can say nothing.
      const isFirstOfMany = run.position === skipped && !isLast;
      if (isFirstOfMany && !resume) printNote(`If this is interrupted, run it again with ${again}`);
      await run.publish(events);
    }
  };
  try {
    // A pipe may stay silent for ever, so an interruption cannot wait for the next batch.
    await Promise.race([publishAll(), once(signal, 'abort')]);
    signal.throwIfAborted();
  } catch (error) {
    const reason = signal.aborted ? 'Interrupted.' : userMessageFor(error);
    if (reason === undefined) throw error;
    throw new CommandError(`${reason} ${whatIsStored(run, again, resume !== undefined)}`);
  } finally {
    progress.clear();
  }

  const { published, duplicates, last } = run;
  if (leftOut > 0)
    printNote(`Left out ${pluralize(leftOut, 'event')}, as erased ones and Hooklane's own cannot be published.`);
  if (!last) throw noEvents(file, skipped);
  const one = published + duplicates === 1 ? `: ${last.id}` : '.';
  const repeats = duplicates > 0 ? `, and found ${pluralize(duplicates, 'event')} already stored` : '';
  const sentence = `Published ${pluralize(published, 'event')}${repeats}${one}`;
  return printResult({ run: id, published, duplicates, skipped, lastId: last.id }, sentence, flags);
}

/** Reads the whole input and counts its events, so that a bad line is found before anything is stored. */
async function check(source: TextFile): Promise<number> {
  const progress = new Progress('events checked');
  let count = 0;
  try {
    for await (const events of eventsIn(source)) progress.update((count += events.length), undefined);
  } catch (error) {
    const reason = userMessageFor(error);
    throw reason === undefined ? error : new CommandError(`${reason} Nothing was published.`);
  } finally {
    progress.clear();
  }
  return count;
}

async function* after(count: number, source: AsyncIterable<EventInput[]>): AsyncGenerator<EventInput[], void> {
  let seen = 0;
  for await (const events of source) {
    yield events.slice(Math.max(0, count - seen));
    seen += events.length;
  }
}

function whatIsStored({ last, position, inDoubt }: PublishRun, again: string, isResumed: boolean): string {
  const cure = `To go on without duplicates, run it again with ${again}`;
  const doubt = `${pluralize(inDoubt, 'event')} got no answer and may be stored`;
  if (!last && inDoubt > 0) return `The first ${doubt}; the rest are not. ${cure}`;
  if (!last) return isResumed ? `Nothing more was published. ${cure}` : 'Nothing was published.';
  const rest = isResumed ? 'this try stored none after that' : 'the rest are not';
  const stored = `Events up to and including ${last.path} (${position.toLocaleString('en')} in all) are stored`;
  return `${stored}; ${inDoubt > 0 ? `the next ${doubt}; ` : ''}${rest}. ${cure}`;
}

function noEvents(file: string, skipped: number): CommandError {
  const where = skipped > 0 ? ` after the first ${skipped.toLocaleString('en')}` : '';
  return new CommandError(`There are no events in ${nameOf(file)}${where}. Nothing was published.`);
}
