import { AsyncLocalStorage } from 'node:async_hooks';
import type { Sql } from './sql.js';

/** An API request, for as long as its handler runs. */
export interface RequestBorrower {
  kind: 'request';
  /** Whose share it uses: a tenant's id, or `NO_TENANT`. */
  share: string;
  route: string;
  clientLeft: AbortSignal;
  /** It changes nothing, so it may be stopped at any point. Any other request runs to its end once it has started. */
  onlyReads: boolean;
  hasStarted: boolean;
  /** Runs last in each of its transactions. */
  beforeCommit?: (transaction: Sql) => Promise<void>;
  /** The tenant that it turned out to be about, if its path names none. */
  tenantId?: string;
}

/** A short statement that a publish may wait for. */
export interface LookUpBorrower {
  kind: 'look-up';
  share: string;
}

/** On whose behalf a management connection is taken. */
export type Borrower = RequestBorrower | LookUpBorrower | { kind: 'background' };

/** The share for what belongs to no one tenant. No tenant's id is empty. */
export const NO_TENANT = '';

// The request reaches its queries this way, so that no route or service can leave it out.
const storage = new AsyncLocalStorage<RequestBorrower | undefined>();
const running = new Set<RequestBorrower>();
let lookUp: LookUpBorrower | undefined;

export function currentBorrower(): Borrower {
  const request = storage.getStore();
  // A timer that a request has started outlives it, and is then background work.
  return lookUp ?? (request && running.has(request) ? request : { kind: 'background' });
}

export function currentRequest(): RequestBorrower | undefined {
  const borrower = currentBorrower();
  return borrower.kind === 'request' ? borrower : undefined;
}

/** Files the running request's stored answer under the tenant, so that it goes when the tenant does. */
export function fileAnswerUnder(tenantId: string): void {
  const request = currentRequest();
  if (request) request.tenantId = tenantId;
}

export async function asRequest<Result>(request: RequestBorrower, work: () => Promise<Result>): Promise<Result> {
  running.add(request);
  try {
    return await storage.run(request, work);
  } finally {
    running.delete(request);
    // Before Node 24, the storage slows every promise in the process while it is enabled.
    if (running.size === 0) storage.disable();
  }
}

export function asBackground(work: () => void): void {
  if (storage.getStore()) storage.run(undefined, work);
  else work();
}

/** `connect` must ask for its connection before it first waits. That keeps publishing clear of the storage. */
export function asLookUp<Result>(share: string, connect: () => Result): Result {
  lookUp = { kind: 'look-up', share };
  try {
    return connect();
  } finally {
    lookUp = undefined;
  }
}
