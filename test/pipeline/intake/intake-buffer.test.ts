import { IntakeBuffer } from '../../../src/pipeline/intake/intake-buffer.js';

test.each<[string, [string, number][], string[]]>([
  [
    'nobody, while there is room',
    [
      ['a', 50],
      ['a', 50],
    ],
    [],
  ],
  [
    'a tenant that has filled it alone',
    [
      ['a', 50],
      ['a', 50],
      ['a', 1],
    ],
    ['a'],
  ],
  [
    'only those over an even share',
    [
      ['a', 50],
      ['b', 40],
      ['c', 30],
    ],
    ['a', 'b'],
  ],
  ['nobody for one publish, however large', [['a', 9999]], []],
])('the buffer refuses %s', (_, held, refused) => {
  const buffer = new IntakeBuffer(100);
  for (const [tenantId, weight] of held) buffer.hold(tenantId, weight);
  const isRefused = (tenantId: string) => {
    try {
      buffer.hold(tenantId, 0);
      return false;
    } catch {
      return true;
    }
  };
  expect(['a', 'b', 'c', 'newcomer'].filter(isRefused)).toEqual(refused);
});
