import { createContext, use } from 'react';
import type { Me } from '../api/types.js';

export const CallerContext = createContext<Me | null>(null);

interface Caller extends Me {
  isAdmin: boolean;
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
  const mayManage = isAdmin || me.role === 'manager';
  return {
    ...me,
    isAdmin,
    mayManage,
    mayRead: mayManage || me.role === 'viewer',
    mayPublish: isAdmin || me.role === 'publisher',
  };
}
