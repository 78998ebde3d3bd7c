import {
  ActionIcon,
  Box,
  Group,
  NativeSelect,
  Stack,
  Text,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import {
  ArrowLeftIcon,
  BellIcon,
  BookIcon,
  GearIcon,
  HomeIcon,
  type Icon,
  KeyIcon,
  LogIcon,
  MoonIcon,
  OrganizationIcon,
  PaintbrushIcon,
  PaperAirplaneIcon,
  PulseIcon,
  QuestionIcon,
  SearchIcon,
  ShieldCheckIcon,
  SignOutIcon,
  SunIcon,
  WebhookIcon,
} from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { ApiError } from '../api/client.js';
import { useGet } from '../api/queries.js';
import { useCaller } from '../session/caller.js';
import { useLinkLook } from '../session/link-look.js';
import { signOut } from '../session/token.js';
import { RelativeTime } from '../ui/time.js';
import { Brand } from './brand.js';
import { useBranding } from './branding.js';
import { pagePaths } from './paths.js';

export function Sidebar(): ReactNode {
  const { isAdmin, mayManageTenants, mayRead, mayPublish } = useCaller();
  const { id: tenant, name } = useLastTenant();
  const base = pagePaths.tenant(tenant);
  return (
    <Stack p={12} gap="lg" h="100%">
      <Box px={8} pt={8} visibleFrom="sm">
        <Brand />
      </Box>
      {isAdmin && (
        <Stack gap={2}>
          <Item to="/" icon={HomeIcon} label="Overview" exact />
          <Item to="/search" icon={SearchIcon} label="Search" />
          <Item to="/tenants" icon={OrganizationIcon} label="Tenants" exact />
          <Item to="/catalog" icon={BookIcon} label="Catalog" />
          <Item to="/policy" icon={ShieldCheckIcon} label="Endpoint policy" />
          <Item to="/keys" icon={KeyIcon} label="API keys" />
          <Item to="/branding" icon={PaintbrushIcon} label="Branding" />
          <Item to="/notifications" icon={BellIcon} label="All notifications" />
          <Item to="/audit" icon={LogIcon} label="Full audit log" />
        </Stack>
      )}
      {mayManageTenants && !isAdmin && <Item to="/tenants" icon={OrganizationIcon} label="Tenants" exact />}
      <Stack gap={2}>
        <TenantName id={tenant} name={name} />
        {mayRead && <Item to={`${base}/endpoints`} icon={WebhookIcon} label="Endpoints" />}
        <Item to={`${base}/events`} icon={PulseIcon} label="Events" />
        {mayPublish && <Item to={`${base}/publish`} icon={PaperAirplaneIcon} label="Publish" />}
        {!isAdmin && <Item to="/catalog" icon={BookIcon} label="Catalog" />}
        {mayRead && <Item to={`${base}/notifications`} icon={BellIcon} label="Notifications" />}
        {mayRead && <Item to={`${base}/audit`} icon={LogIcon} label="Audit log" />}
        {mayManageTenants && <Item to={`${base}/settings`} icon={GearIcon} label="Settings" />}
      </Stack>
      <ProductLinks />
      <Account />
    </Stack>
  );
}

/** The tenant in the address, or else the one that was last there, unless it is gone. */
function useLastTenant(): { id: string; name: string } {
  const { tenants, mayRead } = useCaller();
  const [path] = useLocation();
  const first = tenants?.[0] ?? 'default';
  const [last, setLast] = useState(first);
  const named = decodeURIComponent(/^\/tenants\/([^/]+)/.exec(path)?.[1] ?? '');
  if (named !== '' && named !== last && (tenants?.includes(named) ?? true)) setLast(named);
  const { data, error } = useGet('getTenant', { path: { tenant: last } }, { enabled: mayRead });
  if (named === '' && last !== first && error instanceof ApiError && error.status === 404) setLast(first);
  return { id: last, name: data?.name ?? last };
}

function TenantName({ id, name }: { id: string; name: string }): ReactNode {
  const { tenants } = useCaller();
  const [, navigate] = useLocation();
  if (tenants && tenants.length > 1) {
    return (
      <NativeSelect
        aria-label="Tenant"
        mb={6}
        data={tenants}
        value={id}
        onChange={(event) => navigate(pagePaths.tenant(event.target.value))}
      />
    );
  }
  return (
    <Text size="xs" fw={600} c="dimmed" px={10} pb={4} truncate>
      {name}
    </Text>
  );
}

function Item({
  to,
  icon: Picture,
  label,
  exact,
}: {
  to: string;
  icon: Icon;
  label: string;
  exact?: boolean;
}): ReactNode {
  const [path] = useLocation();
  const current = path === to || (!exact && path.startsWith(`${to}/`));
  return (
    <Link to={to} className="nav-link" aria-current={current ? 'page' : undefined}>
      <Picture />
      {label}
    </Link>
  );
}

/** The ways out of the portal, to the product that it is part of. */
function ProductLinks(): ReactNode {
  const { returnUrl } = useCaller();
  const { name, supportUrl } = useBranding();
  return (
    <Stack gap={2} mt="auto">
      {returnUrl && (
        <a href={returnUrl} target="_top" className="nav-link">
          <ArrowLeftIcon />
          <span className="clip">Back to {name ?? 'the application'}</span>
        </a>
      )}
      {supportUrl && (
        <a href={supportUrl} target="_blank" rel="noreferrer" className="nav-link">
          <QuestionIcon />
          Support
        </a>
      )}
    </Stack>
  );
}

function Account(): ReactNode {
  const { actor, role, expiresAt } = useCaller();
  const { theme } = useLinkLook();
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === 'dark' ? 'light' : 'dark';
  return (
    <Group pl={10} gap={2} wrap="nowrap">
      <Box flex={1} miw={0}>
        <Text size="sm" fw={550} truncate>
          {actor.name}
        </Text>
        <Text size="xs" c="dimmed" tt="capitalize">
          {role === 'viewer' ? 'Read-only' : role}
        </Text>
        {expiresAt && (
          <Text size="xs" c="dimmed">
            Expires <RelativeTime at={expiresAt} />
          </Text>
        )}
      </Box>
      {!theme && (
        <ActionIcon
          variant="subtle"
          color="gray"
          aria-label={`Use the ${other} theme`}
          title={`Use the ${other} theme`}
          onClick={() => setColorScheme(other)}
        >
          {other === 'dark' ? <MoonIcon /> : <SunIcon />}
        </ActionIcon>
      )}
      <ActionIcon variant="subtle" color="gray" aria-label="Sign out" title="Sign out" onClick={() => signOut()}>
        <SignOutIcon />
      </ActionIcon>
    </Group>
  );
}
