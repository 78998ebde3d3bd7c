import 'reflect-metadata';
import { AccessGuard } from '../../../src/resources/auth/access.guard.js';
import { AccessCache } from '../../../src/resources/auth/access-cache.js';

// These are the moments that a real database cannot be made to hit on cue.

function cacheWithSlowRead() {
  const handlers = { signal: () => {}, gap: () => {} };
  const signals = {
    listening: true,
    on: (_: string, handler: any) => (handlers.signal = handler),
    onConnectionChange: (handler: any) => void (handlers.gap = handler),
  };
  let finish = () => {};
  const row = { role: 'admin' };
  const cache = new AccessCache(signals, () => new Promise<object>((resolve) => (finish = () => resolve(row))));
  const load = (meanwhile = () => {}) => {
    const loading = cache.load('key');
    meanwhile();
    finish();
    return loading;
  };
  return { cache, signals, handlers, row, load };
}

describe.each(['signal', 'gap'] as const)('a %s', (kind) => {
  test('drops what was cached', async () => {
    const { cache, handlers, row, load } = cacheWithSlowRead();
    await load();
    expect(cache.known('key')).toBe(row);
    handlers[kind]();
    expect(cache.known('key')).toBeUndefined();
  });

  test('during a look-up keeps its result out of the cache', async () => {
    const { cache, handlers, load } = cacheWithSlowRead();
    await load(handlers[kind]);
    expect(cache.known('key')).toBeUndefined();
  });
});

test('what is cached is not trusted while signals cannot be heard', async () => {
  const { cache, signals, load } = cacheWithSlowRead();
  await load();
  signals.listening = false;
  expect(cache.known('key')).toBeUndefined();
});

test('nothing is cached while signals cannot be heard', async () => {
  const { cache, signals, row, load } = cacheWithSlowRead();
  signals.listening = false;
  expect(await load()).toBe(row);
  signals.listening = true;
  expect(cache.known('key')).toBeUndefined();
});

test('a route that does not declare its access is refused', () => {
  const guard = new AccessGuard({} as any, {} as any, cacheWithSlowRead().signals as any);
  const context: any = { getClass: () => ({ name: 'Careless' }), getHandler: () => function list() {} };
  expect(() => guard.canActivate(context)).toThrow('Careless.list must declare its access');
});
