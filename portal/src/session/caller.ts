import { createContext, use } from 'react';
import type { Me } from '../api/types.js';

export const CallerContext = createContext<Me | null>(null);

interface Caller extends Me {
  isAdmin: boolean;
  /** Lists, adds and changes tenants, and makes their portal links. */
  mayManageTenants: boolean;
  /** Endpoints, and their history. */
  mayRead: boolean;
  mayManage: boolean;
  mayPublish: boolean;
}

/** Decides only what is offered. The server decides what is allowed. */
export function useCaller(): Caller {
  const me = use(CallerContext);
  if (!me) throw new Error('Nobody is signed in.');
  const isAdmin = me.role === 'admin';
  const mayManageTenants = isAdmin || me.role === 'app';
  const mayManage = mayManageTenants || me.role === 'manager';
  return {
    ...me,
    isAdmin,
    mayManageTenants,
    mayManage,
    mayRead: mayManage || me.role === 'viewer',
    mayPublish: mayManageTenants || me.role === 'publisher',
  };
}
