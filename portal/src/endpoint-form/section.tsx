import { SimpleGrid } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { Children, type ReactNode } from 'react';
import type { EditableField } from '../api/policy.js';
import type { SubscriptionPolicy } from '../api/types.js';
import type { EndpointFormValues, FormatChoice, StartingSettings } from './values.js';

export interface SectionProps {
  form: UseFormReturnType<EndpointFormValues>;
  formats: FormatChoice[];
  /** The one that is chosen. */
  format: FormatChoice | undefined;
  saved: StartingSettings | undefined;
  /** Whether any of the fields may be set. */
  may: (...fields: EditableField[]) => boolean;
  limits: NonNullable<SubscriptionPolicy['limits']>;
}

/** Takes no room for a child that is left out. */
export function SideBySide({ children }: { children: ReactNode }): ReactNode {
  const { length } = Children.toArray(children);
  return length > 0 && <SimpleGrid cols={{ base: 1, xs: length }}>{children}</SimpleGrid>;
}

/** For a `NumberInput` that takes a count. */
export const WHOLE_NUMBER_PROPS = { allowDecimal: false, allowNegative: false, hideControls: true };

export const FRACTION_PROPS = { allowNegative: false, hideControls: true };

export const CHECKBOX = { type: 'checkbox' } as const;
