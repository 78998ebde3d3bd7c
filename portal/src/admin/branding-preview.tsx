import { Box, Group, Stack } from '@mantine/core';
import { PulseIcon, WebhookIcon } from '@primer/octicons-react';
import type { ReactNode } from 'react';
import { paletteOf, SURFACES, type Theme } from '../../../src/core/branding/palette.js';
import { Brand } from '../shell/brand.js';

interface PreviewProps {
  name: string;
  logo: string | null;
  color: string;
  theme: Theme;
}

const TEXT: Record<Theme, string> = { light: '#1c2030', dark: '#e4e6ec' };

/** The parts of a page that the branding changes, in one theme, whichever the portal is in. */
export function BrandingPreview({ name, logo, color, theme }: PreviewProps): ReactNode {
  const { fill, onFill, accent, accentWash } = paletteOf(color, theme);
  return (
    <Stack
      component="figure"
      aria-label={`Preview in the ${theme} theme`}
      m={0}
      p="lg"
      bdrs={8}
      bd="1px solid var(--line)"
      bg={SURFACES[theme].page}
      c={TEXT[theme]}
      fz="sm"
    >
      <Brand draft={{ name, logo }} />
      <Group gap={4} fw={500}>
        <Group gap={8} px={10} py={6} bdrs={6} bg={accentWash} c={accent}>
          <WebhookIcon /> Endpoints
        </Group>
        <Group gap={8} px={10} py={6}>
          <PulseIcon /> Events
        </Group>
      </Group>
      <Group justify="space-between">
        <Box c={accent}>See its deliveries</Box>
        <Box px={14} py={6} bdrs={6} fw={600} bg={fill} c={onFill}>
          Add endpoint
        </Box>
      </Group>
    </Stack>
  );
}
