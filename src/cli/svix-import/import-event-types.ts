import { changeOf, CLEARED, eventTypeInSchema, RAW_KEYS } from '../../svix/event-types/event-type.js';
import { differences, rawOrNull } from './differences.js';
import { idSchema, type ImportRun, labelOf } from './import-run.js';
import type { Result } from './report.js';
import { parseAnswer } from './svix-client.js';

const eventTypeSchema = eventTypeInSchema.extend({ name: idSchema });

export async function importEventTypes(run: ImportRun): Promise<void> {
  const query = { include_archived: 'true', with_content: 'true' };
  for await (const item of run.svix.list('/event-type', { query, rawKeys: RAW_KEYS })) {
    await run.record({ kind: 'eventTypes', id: labelOf(item, 'name') }, () => importEventType(run, item));
  }
}

async function importEventType(run: ImportRun, item: unknown): Promise<Result> {
  const { eventTypes } = run.hooklane;
  const { name, ...given } = parseAnswer(eventTypeSchema, item);
  const { schemas, ...fields } = changeOf({ ...CLEARED, ...given });
  const wanted = { ...fields, description: given.description, schemas: rawOrNull(schemas) };

  const current = await run.find((options) => eventTypes.get(name, options));
  if (!current) {
    await run.write((options) => eventTypes.put(name, wanted, options));
    return { outcome: 'created' };
  }
  const change = differences(wanted, current);
  return run.reconcile(Object.keys(change), () => run.write((options) => eventTypes.update(name, change, options)));
}
