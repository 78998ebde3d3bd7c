// Publishes through one library: first in a transaction that rolls back, then in one that commits.
import { MultiTenantHooklane, RawJson, type Transaction } from '@hooklane/sdk';

type Work = (transaction: Transaction) => Promise<void>;

const [library, url, tenant, ...texts] = process.argv.slice(2);

const LIBRARIES: Record<string, (work: Work) => Promise<void>> = {
  async typeorm(work) {
    const { DataSource } = await import('typeorm');
    const source = await new DataSource({ type: 'postgres', url }).initialize();
    await source.transaction(work).finally(() => source.destroy());
  },
  async knex(work) {
    const knex = (await import('knex')).default({ client: 'pg', connection: url });
    await knex.transaction(work).finally(() => knex.destroy());
  },
  async drizzle(work) {
    const db = (await import('drizzle-orm/node-postgres')).drizzle(url);
    await db.transaction(work).finally(() => db.$client.end());
  },
  async prisma(work) {
    const { PrismaPg } = await import('@prisma/adapter-pg');
    const { PrismaClient } = await import('./generated/prisma/client.js');
    const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });
    await prisma.$transaction(work, { maxWait: 60_000, timeout: 60_000 }).finally(() => prisma.$disconnect());
  },
};

const hooklane = new MultiTenantHooklane({ url: 'http://127.0.0.1:7420', apiKey: 'unused' }).forTenant(tenant);
const reason = new Error('Roll back');

await LIBRARIES[library](async (transaction) => {
  await hooklane.publishInTransaction(transaction, { type: 'a', data: 'rolled back' });
  throw reason;
}).catch((error: unknown) => {
  if (error !== reason) throw error;
});

await LIBRARIES[library](async (transaction) => {
  for (const text of texts) await hooklane.publishInTransaction(transaction, { type: 'a', data: new RawJson(text) });
  // A library must not take these strings for times, nor for its own placeholders.
  const time = '2020-01-02T03:04:05.678Z';
  await hooklane.publishInTransaction(
    transaction,
    { type: 'is it $1?', raw: { text: time }, labels: { a: ['?'] }, timestamp: time, externalId: time },
    { createTenant: true },
  );
});
