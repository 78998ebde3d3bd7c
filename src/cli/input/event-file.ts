import { type FieldError, invalidFields } from '../../core/problems/problem.js';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import { parseEventObject } from '../../pipeline/intake/parse-event.js';
import { type BatchItem, batchItems, isSingleJsonValue, lineItems } from '../../pipeline/intake/split-batch-body.js';
import { asNewEvents } from './listed-events.js';
import { blocksOf, joinBlocks, type TextFile } from './text.js';

/** The events of a file, a few at a time, read and checked by the server's own code. */
export async function* eventsIn(
  source: TextFile,
  onLeftOut = (): void => undefined,
): AsyncGenerator<EventInput[], void> {
  const blocks = blocksOf(source);
  let hasBegun = false;
  for await (const { text, origin } of blocks) {
    if (hasBegun) {
      yield readEvents(lineItems(text, origin), onLeftOut);
    } else if (text.trim() !== '') {
      hasBegun = true;
      // Stands for the blank lines before it, so that errors still name the right line.
      const start = '\n'.repeat(origin.line - 1) + text;
      const whole = isSingleJsonValue(start) ? await joinBlocks(blocks, source.file, start) : start;
      yield readEvents(batchItems(whole), onLeftOut);
    }
  }
}

function readEvents(items: Iterable<BatchItem | undefined>, onLeftOut: () => void): EventInput[] {
  const errors: FieldError[] = [];
  const events = [...items]
    .flatMap((item) => (item ? asNewEvents(item, onLeftOut) : []))
    .map(({ json, path }) => parseEventObject(json, path, errors));
  if (errors.length > 0) throw invalidFields(errors);
  return events.filter((event) => event !== undefined);
}
