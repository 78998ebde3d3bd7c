export const ROLES = ['admin', 'app', 'publisher', 'manager', 'viewer', 'metrics'] as const;
export type Role = (typeof ROLES)[number];

/** Who may call a route, by the kind of access that it declares. */
export const ROLES_WITH_ACCESS = {
  admin: ['admin'],
  app: ['admin', 'app'],
  publish: ['admin', 'app', 'publisher'],
  'read-events': ['admin', 'app', 'publisher', 'manager', 'viewer'],
  read: ['admin', 'app', 'manager', 'viewer'],
  manage: ['admin', 'app', 'manager'],
  metrics: ['admin', 'metrics'],
  'signed-in': ROLES,
} as const satisfies Record<string, readonly Role[]>;

export type Access = 'public' | keyof typeof ROLES_WITH_ACCESS;

/** Who did something, as the audit log names them. */
export interface Actor {
  /** `sql` is a call of `hooklane.publish`. */
  type: 'key' | 'portal-link' | 'jwt' | 'sql';
  id: string;
  name: string;
}

export interface Principal {
  actor: Actor & { type: Exclude<Actor['type'], 'sql'> };
  role: Role;
  /** Null for every tenant. */
  tenants: readonly string[] | null;
  expiresAt: number | null;
  /** Of a portal link. They show it the event types that have one of them. */
  featureFlags?: readonly string[];
  /** Of a portal link. */
  returnUrl?: string;
}
