import fc from 'fast-check';
import { isoText } from '../../../src/core/time/iso-text.js';
import { SEEDED } from '../json/documents.js';

test('a time is written as Date writes it, whichever was asked for before', () => {
  const start = fc.oneof(fc.integer({ min: -1e14, max: 3e14 }), fc.constant(0));
  fc.assert(
    fc.property(start, fc.array(fc.double({ min: -1500, max: 1500, noNaN: true })), (time, steps) => {
      for (const step of steps) expect(isoText(time + step)).toBe(new Date(time + step).toISOString());
    }),
    SEEDED,
  );
});
