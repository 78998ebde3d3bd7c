import { type FieldError, invalidFields } from '../../core/problems/problem.js';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import { parseEventObject } from '../../pipeline/intake/parse-event.js';
import { type BatchItem, batchItems, isSingleJsonValue, lineItems } from '../../pipeline/intake/split-batch-body.js';
import { blocksOf, joinBlocks, type TextFile } from './text.js';

/** The events of a file, a few at a time, read and checked by the server's own code. */
export async function* eventsIn(source: TextFile): AsyncGenerator<EventInput[], void> {
  const blocks = blocksOf(source);
  let hasBegun = false;
  for await (const { text, origin } of blocks) {
    if (hasBegun) {
      yield readEvents(lineItems(text, origin));
    } else if (text.trim() !== '') {
      hasBegun = true;
      // Stands for the blank lines before it, so that errors still name the right line.
      const start = '\n'.repeat(origin.line - 1) + text;
      yield readEvents(batchItems(isSingleJsonValue(start) ? await joinBlocks(blocks, source.file, start) : start));
    }
  }
}

function readEvents(items: Iterable<BatchItem | undefined>): EventInput[] {
  const errors: FieldError[] = [];
  const events = [...items].map((item) => item && parseEventObject(item.json, item.path, errors));
  if (errors.length > 0) throw invalidFields(errors);
  return events.filter((event) => event !== undefined);
}
