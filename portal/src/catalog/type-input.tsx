import { Autocomplete, type AutocompleteProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { useCatalog } from '../api/reference.js';

/** Suggests the catalog's types, and takes any other. */
export function TypeInput(props: AutocompleteProps): ReactNode {
  return (
    <Autocomplete
      data={useCatalog()
        .data?.map(({ type }) => type)
        .sort()}
      limit={100}
      spellCheck={false}
      autoCapitalize="off"
      {...props}
    />
  );
}
