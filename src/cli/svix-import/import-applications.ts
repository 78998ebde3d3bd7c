import { Problem } from '../../core/problems/problem.js';
import { applicationInSchema, replacedSettings } from '../../svix/applications/application.js';
import { differences, rawOrNull } from './differences.js';
import { importEndpoints } from './import-endpoints.js';
import { idSchema, type ImportRun, labelOf } from './import-run.js';
import type { Result } from './report.js';
import { parseAnswer } from './svix-client.js';

// Each has up to three requests under way. More would mostly meet Svix's rate limit.
const APPLICATIONS_AT_ONCE = 4;

const applicationSchema = applicationInSchema.extend({ id: idSchema });

export async function importApplications(run: ImportRun): Promise<void> {
  // A loop that throws closes the list, which ends the other loops after the applications that they have in hand.
  const items = run.svix.list('/app');
  const loops = Array.from({ length: APPLICATIONS_AT_ONCE }, async () => {
    for await (const item of items) {
      await run.record({ kind: 'applications', id: labelOf(item, 'id') }, () => importApplication(run, item));
    }
  });
  await Promise.allSettled(loops);
  await Promise.all(loops);
}

async function importApplication(run: ImportRun, item: unknown): Promise<Result> {
  const { tenants } = run.hooklane;
  const { id, ...given } = parseAnswer(applicationSchema, item);
  const { metadata, ...fields } = replacedSettings(given);
  const wanted = { ...fields, metadata: rawOrNull(metadata) };

  const current = await run.find((options) => tenants.get(id, options));
  if (current && current.id !== id) throw new Problem(409, 'alias_taken', `Its id is the alias of ${current.id}.`);
  if (!current) await run.write((options) => tenants.create({ id, ...wanted }, options));
  await importEndpoints(run, id);
  if (!current) return { outcome: 'created' };
  const change = differences(wanted, current);
  return run.reconcile(Object.keys(change), () => run.write((options) => tenants.put(id, change, options)));
}
