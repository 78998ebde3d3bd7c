import { hash } from 'node:crypto';

export type Random = () => number;

/** Numbers from 0 up to 1, the same ones for the same seed. */
export function seeded(seed: string): Random {
  let drawn = 0;
  return () => hash('sha256', `${seed}/${drawn++}`, 'buffer').readUInt32BE() / 2 ** 32;
}
