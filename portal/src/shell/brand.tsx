import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Branding } from '../api/types.js';
import { logoOf, useBranding } from './branding.js';

/** The logo and name of the branding in force, or of a `draft`. */
export function Brand({ draft }: { draft?: Pick<Branding, 'name' | 'logo'> }): ReactNode {
  const saved = useBranding();
  const shown = draft ?? saved;
  const logo = logoOf(shown);
  return (
    <Group gap="4px 10px" miw={0}>
      {logo && <img src={logo} alt="" className="logo" />}
      <Text fw={650} fz={16} truncate>
        {shown.name ?? 'Hooklane'}
      </Text>
    </Group>
  );
}
