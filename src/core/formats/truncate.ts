import { type Member, membersOf } from '../json/members.js';
import type { OutgoingEvent } from './message.js';

/**
 * Leaves out the largest members of the data, at least one, until `excessOf` finds no bytes too many or none is left.
 * The rest keep their order and their text. Data that is not an object has no parts to choose from, and becomes null.
 */
export function truncate(event: OutgoingEvent, excessOf: (event: OutgoingEvent) => number): OutgoingEvent {
  const marked = { ...event, type: `${event.type}.truncated` };
  const members = membersOf(event.data);
  if (!members) return { ...marked, data: 'null' };

  const smallestFirst = members
    .map((member) => ({ member, bytes: Buffer.byteLength(member.rawKey) + Buffer.byteLength(member.value) + 2 }))
    .sort((one, other) => one.bytes - other.bytes);
  const kept = new Set(members);
  let excess = excessOf(marked);

  // One round is the rule. A member that the envelope hides saves nothing, and doubling keeps many such rounds few.
  for (let atLeast = 1; ; atLeast *= 2) {
    for (let dropped = 0; dropped < atLeast || excess > 0; dropped++) {
      const largest = smallestFirst.pop();
      if (!largest) break;
      kept.delete(largest.member);
      excess -= largest.bytes;
    }
    const shortened = { ...marked, data: objectOf(kept) };
    excess = excessOf(shortened);
    if (excess <= 0 || kept.size === 0) return shortened;
  }
}

function objectOf(members: Iterable<Member>): string {
  return `{${Array.from(members, ({ rawKey, value }) => `${rawKey}:${value}`).join(',')}}`;
}
