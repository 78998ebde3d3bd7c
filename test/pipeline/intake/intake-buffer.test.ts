import { IntakeBuffer } from '../../../src/pipeline/intake/intake-buffer.js';

test.each<[string, Record<string, number>, string[]]>([
  ['nobody, while there is room', { a: 100 }, []],
  ['a tenant that has filled it alone', { a: 101 }, ['a']],
  ['only those over an even share', { a: 80, b: 40, c: 30 }, ['a', 'b']],
  ['all that have filled it together', { a: 60, b: 60 }, ['a', 'b']],
])('the buffer refuses %s', (_, held, refused) => {
  const buffer = new IntakeBuffer(100);
  for (const [tenantId, weight] of Object.entries(held)) buffer.add(tenantId, weight);
  const isRefused = (tenantId: string) => {
    try {
      buffer.checkRoom(tenantId);
      return false;
    } catch {
      return true;
    }
  };
  expect([...Object.keys(held), 'newcomer'].filter(isRefused)).toEqual(refused);
});
