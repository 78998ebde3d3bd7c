import type { EventType } from '../api/types.js';
import { capitalise } from '../text/reasons.js';

export interface TypeGroup {
  name: string;
  entries: EventType[];
}

// For a type that has no group, and whose name is of one part.
const OTHER = 'Other';

/** By each type's `group`, or else the first part of its name. Archived types are left out. */
export function groupsOf(catalog: EventType[]): TypeGroup[] {
  const groups = new Map<string, EventType[]>();
  for (const entry of catalog.toSorted((one, other) => one.type.localeCompare(other.type))) {
    if (entry.archived) continue;
    const firstPart = /^([^.:/]+)[.:/]/.exec(entry.type)?.[1]?.replace(/[_-]+/g, ' ');
    const name = capitalise(entry.group ?? firstPart ?? OTHER);
    groups.set(name, [...(groups.get(name) ?? []), entry]);
  }
  return [...groups]
    .map(([name, entries]) => ({ name, entries }))
    .sort(
      (one, other) => Number(one.name === OTHER) - Number(other.name === OTHER) || one.name.localeCompare(other.name),
    );
}

/** Whether a pattern with a `*` matches a type. A regular expression could be made to backtrack without end. */
export function covers(pattern: string, type: string): boolean {
  const [first = '', ...inner] = pattern.split('*');
  const last = inner.pop();
  if (last === undefined || !type.startsWith(first)) return false;
  let position = first.length;
  for (const piece of inner) {
    const found = type.indexOf(piece, position);
    if (found === -1) return false;
    position = found + piece.length;
  }
  return type.slice(position).endsWith(last);
}
