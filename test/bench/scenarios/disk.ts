import { waitFor } from '../../support/wait.js';
import type { Hooklane } from '../harness/hooklane.js';
import { number } from '../harness/report.js';
import type { Scenario } from '../harness/scenario.js';
import { FIRST_ROW } from './throughput.js';

const EVENTS = 300_000;

const BYTES_BY_TABLE = `
  SELECT coalesce(pg_partition_root(oid), oid)::regclass::text AS name, sum(pg_total_relation_size(oid))::float8 AS bytes
  FROM pg_class WHERE relkind = 'r' AND relnamespace::regnamespace::text LIKE 'hooklane%' GROUP BY 1`;

/** With indexes, once every outcome is stored. */
async function bytesByTable(server: Hooklane) {
  await waitFor(async () => (await server.sql('SELECT FROM hooklane.pending LIMIT 1')).length === 0, 60_000);
  return new Map<string, number>((await server.sql(BYTES_BY_TABLE)).map(({ name, bytes }) => [name, bytes]));
}

export const disk: Scenario = {
  name: 'disk',
  title: (plan) => `the database's growth over ${number(plan.scaled(EVENTS))} events of the first row's load`,
  seconds: 0,
  rounds: 1,
  async measure(run, plan) {
    const server = await run.startHooklane(FIRST_ROW);
    const before = await bytesByTable(server);
    const traffic = { ...FIRST_ROW, seconds: 0, leastRequests: plan.scaled(EVENTS) };
    const measurement = await run.measure(server, () => run.publish(server, traffic));
    const growth = [...(await bytesByTable(server))].map(
      ([name, bytes]) => [name, (bytes - (before.get(name) ?? 0)) / measurement.deliveries] as const,
    );
    const figures = {
      'bytes an event': growth.reduce((sum, [, bytes]) => sum + bytes, 0),
      ...Object.fromEntries(growth.filter(([, bytes]) => bytes >= 5).map(([name, bytes]) => [`in ${name}`, bytes])),
    };
    return { ...measurement, figures };
  },
  targets: (results) => [{ name: 'Bytes an event', value: results.figure('disk', 'bytes an event'), atMost: 2000 }],
};
