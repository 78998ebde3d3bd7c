import { UsageByTenant } from '../../../src/core/flow/usage-by-tenant.js';

test('it counts what each tenant holds, and only the tenants that hold something', () => {
  const usage = new UsageByTenant();
  usage.add('a', 1, 10);
  usage.add('b', 0, 5);
  usage.add('c', 2, 0);
  usage.add('c', -2, 0);

  expect(['a', 'b', 'c', 'd'].map((id) => usage.of(id).bytes)).toEqual([10, 5, 0, 0]);
  expect(usage).toMatchObject({ tenants: 2, total: { count: 1, bytes: 15 } });
});

test('what a tenant holds outlasts thousands that come and go', () => {
  const usage = new UsageByTenant();
  usage.add('stays', 1, 10);
  for (let n = 0; n < 5000; n++) {
    usage.add(`t${n}`, 1, 1);
    usage.add(`t${n}`, -1, -1);
  }

  expect(usage.add('stays', 1, 10)).toEqual({ count: 2, bytes: 20 });
  expect(usage).toMatchObject({ tenants: 1, total: { count: 2, bytes: 20 } });
});
