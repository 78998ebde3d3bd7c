// A lane takes a few kilobytes, and each tick looks at all of them.
export const MOST_LANES = 20_000;
// Above this a worker lets go of its oldest lanes, so that lanes which never finish cannot keep others out.
const NEARLY_FULL = MOST_LANES * 0.9;

/**
 * One item for each lane that a worker should let go of: the worker to hand it to, or undefined for whichever finds it.
 * It gives only to workers below the mean, and only until it is down to the mean itself, so lanes do not go to and fro.
 */
export function lanesToHandOver(
  held: number,
  peers: readonly { id: string; lanesHeld: number }[],
): (string | undefined)[] {
  const mean = peers.reduce((sum, peer) => sum + peer.lanesHeld, held) / (peers.length + 1);
  const surplus = Math.max(0, held - Math.ceil(mean));
  const nextHolders = peers
    .flatMap(({ id, lanesHeld }) => Array<string>(Math.max(0, Math.ceil(mean) - lanesHeld)).fill(id))
    .slice(0, surplus);
  return [...nextHolders, ...Array<undefined>(Math.max(0, held - nextHolders.length - NEARLY_FULL)).fill(undefined)];
}
