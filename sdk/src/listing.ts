import type { ResponseOf, Call, OperationId } from './request.js';
import type { Transport } from './transport.js';

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
  prevCursor?: string | null;
}

/** `await` it for one page, or `for await` it for every item of that page and the pages after it. */
export type Listing<Result extends Page<unknown>> = Promise<Result> & AsyncIterable<Result['data'][number]>;

export function list<Id extends OperationId>(
  transport: Transport,
  id: Id,
  call: Call,
): Listing<ResponseOf<Id> & Page<unknown>> {
  const read = (query: object | undefined): Promise<ResponseOf<Id> & Page<unknown>> =>
    transport.call(id, { ...call, query }) as Promise<ResponseOf<Id> & Page<unknown>>;
  return listingOf(read(call.query), (cursor) => read({ ...call.query, cursor }));
}

function listingOf<Result extends Page<unknown>>(
  first: Promise<Result>,
  next: (cursor: string) => Promise<Result>,
): Listing<Result> {
  // A loop may begin later than the request fails, and reports the failure then.
  first.catch(() => undefined);
  async function* items(): AsyncGenerator {
    for (let page = await first; ; page = await next(page.nextCursor)) {
      yield* page.data;
      if (page.nextCursor === null) return;
    }
  }
  return Object.assign(first, { [Symbol.asyncIterator]: items });
}
