import { SimpleGrid } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import type { ReactNode } from 'react';
import type { Format, Subscription } from '../api/types.js';
import type { EndpointFormValues } from './values.js';

export interface SectionProps {
  form: UseFormReturnType<EndpointFormValues>;
  formats: Format[];
  /** The one that is chosen. */
  format: Format | undefined;
  saved: Subscription | undefined;
}

export function SideBySide({ children }: { children: ReactNode[] }): ReactNode {
  return <SimpleGrid cols={{ base: 1, xs: children.length }}>{children}</SimpleGrid>;
}

/** For a `NumberInput` that takes a count. */
export const WHOLE_NUMBER_PROPS = { allowDecimal: false, allowNegative: false, hideControls: true };
