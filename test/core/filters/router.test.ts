import fc from 'fast-check';
import { Filter, FilterInput } from '../../../src/core/filters/cel.js';
import { explainMatch, type RoutableEvent, type Route, Router } from '../../../src/core/filters/router.js';
import { runToEnd } from '../../../src/core/flow/steps.js';
import { SEEDED } from '../json/documents.js';

const route = (fields: Partial<Route> = {}): Route => ({ eventTypes: null, labels: null, filter: null, ...fields });
const EVENT = { type: 'email.sent', labels: { region: 'eu' }, data: '{"n":1}' };
const match = <T extends Route>(router: Router<T>, event: RoutableEvent) => runToEnd(router.match(event)).routes;
const explain = (given: Route, event: RoutableEvent) =>
  explainMatch(given, event, given.filter === null || new Filter(given.filter).evaluate(new FilterInput(event)));

describe('the router', () => {
  it('finds what asking every route would find, once each and in order', () => {
    const name = fc.constantFrom('a', 'b', 'constructor');
    const value = fc.constantFrom('1', '2', '');
    const routes = fc.record({
      eventTypes: fc.option(fc.subarray(['*', 'a.*', 'a.b', '*.b', 'hooklane.*'], { minLength: 1 })),
      labels: fc.option(fc.dictionary(name, fc.oneof(value, fc.array(value, { minLength: 1 })), { maxKeys: 2 })),
      filter: fc.constantFrom(null, null, 'data.n > 1', 'labels.a == "1"'),
    });
    const events = fc.record({
      type: fc.constantFrom('a.b', 'a.c', 'c.b', 'hooklane.x'),
      labels: fc.dictionary(name, value),
      data: fc.constantFrom('{"n":1}', '{"n":2}', 'null'),
    });
    fc.assert(
      fc.property(fc.array(routes), fc.array(events), (given, published) => {
        const numbered = given.map((fields, id) => ({ ...fields, id }));
        const router = new Router(numbered);
        for (const event of published) {
          const wanted = numbered.filter((one) => explain(one, event).matches);
          expect(match(router, event).map(({ id }) => id)).toEqual(wanted.map(({ id }) => id));
        }
      }),
      SEEDED,
    );
  });

  it('looks at no route that wants another type or another account', () => {
    const seen = new Set<number>();
    const routes = Array.from({ length: 1000 }, (_, id) => {
      const fields = id < 500 ? { labels: { region: 'eu', account: `${id}` } } : { eventTypes: [`other.${id}`] };
      return new Proxy(route(fields), { get: (target, key) => (seen.add(id), Reflect.get(target, key)) });
    });
    const router = new Router(routes);
    match(router, EVENT);
    seen.clear();
    expect(match(router, { ...EVENT, labels: { region: 'eu', account: '7' } }).length).toBe(1);
    expect([...seen]).toEqual([7]);
  });

  it.each([
    ['no candidate has a filter', [route(), route({ eventTypes: ['other'], filter: 'data.n == 1' })], 0],
    ['no filter reads it', [route({ filter: 'type != "a"' })], 0],
    ['several filters read it', [route({ filter: 'data.n == 1' }), route({ filter: 'data.n > 0 && data.n < 2' })], 1],
  ])('reads the data as seldom as it can when %s', (_name, routes, expected) => {
    let reads = 0;
    const event = {
      ...EVENT,
      get data() {
        reads++;
        return EVENT.data;
      },
    };
    expect(match(new Router(routes), event)).toContain(routes[0]);
    expect(reads).toBe(expected);
  });

  it('forgets old types when there are ever more, and still routes them', () => {
    let asked = 0;
    const only = {
      ...route(),
      get eventTypes() {
        asked++;
        return ['order.*'];
      },
    };
    const router = new Router([only]);
    for (let id = 0; id < 2000; id++) match(router, { ...EVENT, type: `order.${id}` });
    asked = 0;
    match(router, { ...EVENT, type: 'order.1999' });
    expect(asked).toBe(0);
    expect(match(router, { ...EVENT, type: 'order.0' }).length).toBe(1);
    expect(asked).toBe(1);
  });

  it.each([
    ['many steps', JSON.stringify({ items: Array(5000).fill(1) })],
    ['large data', JSON.stringify({ items: [], text: 'x'.repeat(200_000) })],
  ])('leaves undecided a filter that needs %s, even if it could hide the error', (_, data) => {
    const routes = [route({ filter: 'data.items.all(i, i == 1) || true' }), route({ filter: 'type != "a"' })];
    expect(runToEnd(new Router(routes).match({ ...EVENT, data }))).toEqual({
      routes: [routes[1]],
      undecided: [routes[0]],
    });
  });

  it('can be interrupted after every filter', () => {
    const routes = Array.from({ length: 300 }, (_, n) => route({ filter: `data.n == ${n}` }));
    const router = new Router(routes);
    match(router, EVENT);
    expect([...router.match(EVENT)]).toHaveLength(300);
  });

  it("lets one route's failing filter cost no other its event", () => {
    const routes = [route({ filter: 'data.a.b == 1' }), route({ filter: '((' }), route({ filter: 'data.n == 1' })];
    expect(match(new Router(routes), EVENT)).toEqual([routes[2]]);
  });
});

describe('explainMatch', () => {
  it('gives no reason for a match', () => {
    const all = route({ eventTypes: ['email.*'], labels: { region: 'eu' }, filter: 'data.n == 1' });
    expect(explain(all, EVENT)).toEqual({ matches: true, reason: null });
  });

  it.each<[Partial<Route>, string]>([
    [{ eventTypes: ['contact.*'] }, 'The type "email.sent" matches none'],
    [{ labels: { region: ['us', 'ca'] } }, 'The label "region" is "eu", and the subscription wants "us" or "ca".'],
    [{ labels: { stream: 'a' } }, 'The label "stream" is missing'],
    [{ filter: 'data.n == 2' }, 'The filter is false'],
    [{ filter: 'data.total == 2' }, 'field not found: total'],
  ])('says why %j does not match', (fields, reason) => {
    expect(explain(route(fields), EVENT)).toEqual({ matches: false, reason: expect.stringContaining(reason) });
  });
});
