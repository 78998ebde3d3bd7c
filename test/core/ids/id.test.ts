import fc from 'fast-check';
import { firstIdAt, isId, newId, timeOfId } from '../../../src/core/ids/id.js';
import { SEEDED } from '../json/documents.js';

const NOW = Date.UTC(2030, 0, 1);

describe('ids', () => {
  it.each([
    ['within one millisecond', () => NOW],
    ['on a clock with fractions', (index: number) => NOW + 10_000 + index / 100],
    ['when the clock is set back a little', (index: number) => NOW + 20_000 - (index % 50)],
  ])('are distinct and sort in the order made %s', (_name, clock) => {
    const ids = Array.from({ length: 2000 }, (_, index) => newId('evt', clock(index)));
    expect([...new Set(ids)].sort()).toEqual(ids);
  });

  it('carry their time, and lie between the bounds of their millisecond', () => {
    fc.assert(
      fc.property(fc.nat(4_000_000), (step) => {
        const time = step * 1_000_000;
        const id = newId('att', time);
        expect(timeOfId(id)).toBe(time);
        expect(isId('att', id)).toBe(true);
        expect(firstIdAt('att', time) < id && id < firstIdAt('att', time + 1)).toBe(true);
      }),
      SEEDED,
    );
  });

  it('are told from other text', () => {
    const id = newId('sub', NOW);
    expect(isId('evt', id)).toBe(false);
    const others = ['', 'sub_', `${id}0`, `${id}\n`, `${id.slice(0, -1)}.`, id.toUpperCase()];
    expect(others.filter((text) => isId('sub', text))).toEqual([]);
  });
});
