import { succeed } from '../../support/api.js';
import type { Scenario } from '../harness/scenario.js';
import { forEachNumber } from '../harness/templates.js';
import { aliasOf, tenantOf } from '../programs/subscriptions.js';
import { FIRST_ROW } from './throughput.js';

export const keyed: Scenario = {
  name: 'keyed',
  title: ({ seconds }) => `as the first row, with an idempotency key on every publish, ${seconds} s`,
  seconds: 15,
  measure: async (run, { seconds }) =>
    run.warmUpAndMeasure(await run.start(FIRST_ROW), { ...FIRST_ROW, keyed: 'native', seconds }),
  targets: () => [],
};

export const svix: Scenario = {
  name: 'svix',
  title: ({ seconds }) => `the same through Svix's API, to applications named by their uids, ${seconds} s`,
  seconds: 15,
  async measure(run, { seconds }) {
    const server = await run.startHooklane(FIRST_ROW);
    await forEachNumber(FIRST_ROW.tenants, (tenant) =>
      succeed(server.admin.patch(`/api/v1/app/${tenantOf(tenant)}`, { uid: aliasOf(tenant) })),
    );
    return run.warmUpAndMeasure(server, { ...FIRST_ROW, keyed: 'svix', seconds });
  },
  targets: (results) => [
    { name: '% of keyed', value: (100 * results.rate('svix')) / results.rate('keyed'), atLeast: 85 },
  ],
};
