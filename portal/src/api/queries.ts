import { notifications } from '@mantine/notifications';
import {
  QueryClient,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useMutation,
  type UseMutationResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { type ResponseOf, ApiError, call, type Input, messageOf, type OperationId } from './client.js';

// Often enough to watch a retry land. A tab in the background does not ask at all.
export const FAST_REFRESH = 3000;
// For what is dearer to compute, or seldom changes.
export const SLOW_REFRESH = 15_000;
// The API's largest page.
const MOST = 1000;

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The browser's idea of being offline says nothing about a server on this machine or network.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && !(error instanceof ApiError && error.status < 500),
    },
    mutations: { networkMode: 'always' },
  },
});

interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

type ItemOf<Id extends OperationId> = ResponseOf<Id> extends Page<infer Item> ? Item : never;

export interface QueryOptions {
  refetchInterval?: number | false;
  enabled?: boolean;
  gcTime?: number;
}

export const queryKeyOf = (id: OperationId, input?: object): unknown[] => ['one', id, input];

export function useGet<Id extends OperationId>(
  id: Id,
  input?: Input<Id>,
  options?: QueryOptions,
): UseQueryResult<ResponseOf<Id>> {
  return useQuery({ queryKey: queryKeyOf(id, input), queryFn: ({ signal }) => call(id, input, signal), ...options });
}

export type PagedList<Item> = UseInfiniteQueryResult<Item[]>;

/** A list that is read a page at a time. It stops refreshing once older pages are open, as each would be read again. */
export function useList<Id extends OperationId>(
  id: Id,
  input?: Input<Id>,
  refresh: number | false = false,
): PagedList<ItemOf<Id>> {
  return useInfiniteQuery({
    queryKey: ['pages', id, input],
    queryFn: async ({ pageParam, signal }) => {
      let page = await readPage(id, input, { cursor: pageParam }, signal);
      // A search through a long history answers a stretch at a time, and a stretch may hold nothing.
      const isCostly = page.data.length === 0 && page.nextCursor !== null;
      while (page.data.length === 0 && page.nextCursor !== null) {
        page = await readPage(id, input, { cursor: page.nextCursor }, signal);
      }
      return { ...page, isCostly };
    },
    initialPageParam: null as string | null,
    getNextPageParam: (last) => last.nextCursor,
    select: ({ pages }) => pages.flatMap(({ data }) => data),
    refetchInterval: ({ state }) => state.data?.pages.length === 1 && !state.data.pages[0]?.isCostly && refresh,
  });
}

/** Every page of a list whose length is bounded, such as the catalog. */
export function useAll<Id extends OperationId>(
  id: Id,
  input?: Input<Id>,
  options?: QueryOptions,
): UseQueryResult<ItemOf<Id>[]> {
  const queryFn = async ({ signal }: { signal: AbortSignal }): Promise<ItemOf<Id>[]> => {
    const items: ItemOf<Id>[] = [];
    let cursor: string | null = null;
    do {
      const page: Page<ItemOf<Id>> = await readPage(id, input, { limit: MOST, cursor }, signal);
      items.push(...page.data);
      cursor = page.nextCursor;
    } while (cursor !== null);
    return items;
  };
  return useQuery({ queryKey: ['all', id, input], queryFn, ...options });
}

async function readPage<Id extends OperationId>(
  id: Id,
  input: Input<Id> | undefined,
  position: object,
  signal: AbortSignal,
): Promise<Page<ItemOf<Id>>> {
  const query = { ...input?.query, ...position } as Input<Id>['query'];
  return (await call(id, { ...input, query }, signal)) as Page<ItemOf<Id>>;
}

interface ChangeOptions<Result> {
  /** Said when it has worked. */
  done?: string | ((result: Result) => string);
  onSuccess?: (result: Result) => void;
  /** An error is announced, unless this handles it or says that the caller has it `shown`. */
  onError?: ((error: Error) => void) | 'shown';
}

/** A change, after which everything on the page is read again. */
export function useApiMutation<Result, Given = void>(
  mutationFn: (given: Given) => Promise<Result>,
  { done, onSuccess, onError = showErrorToast }: ChangeOptions<Result> = {},
): UseMutationResult<Result, Error, Given> {
  return useMutation({
    mutationFn,
    // Results can hold secrets.
    gcTime: 0,
    onError: onError === 'shown' ? undefined : (error) => onError(error),
    onSuccess: (result) => {
      const message = typeof done === 'function' ? done(result) : done;
      if (message) notifications.show({ message, color: 'teal', withCloseButton: false, role: 'status' });
      onSuccess?.(result);
      void queryClient.invalidateQueries();
    },
  });
}

export function showErrorToast(error: Error): void {
  // Long enough to read a cause and a cure.
  notifications.show({
    message: messageOf(error),
    color: 'red',
    autoClose: 12_000,
    closeButtonProps: { 'aria-label': 'Dismiss' },
  });
}
