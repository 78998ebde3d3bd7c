import type { ReactNode } from 'react';
import type { EventType } from '../api/types.js';
import { Tag } from '../ui/tag.js';

export function TypeState({ entry }: { entry: EventType }): ReactNode {
  if (entry.archived) return <Tag tone="plain">Archived</Tag>;
  return entry.deprecated && <Tag tone="warn">Deprecated</Tag>;
}
