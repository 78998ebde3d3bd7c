import { Ledger } from '../faults/ledger.js';

/** Events a and b are accepted one after the other, and c is published while b waits for its answer. */
function breachesOf(requests: string[], mayRepeat: string[] = []) {
  const ledger = new Ledger([{ id: 'lane', ordered: true }]);
  ledger.accept('a', 1, 2);
  ledger.accept('b', 3, 6);
  ledger.accept('c', 4, 5);
  for (const request of requests) {
    const [messageId, members = messageId] = request.replace('!', '').split(':');
    const taken = !request.endsWith('!');
    ledger.receive({ laneId: 'lane', messageId, eventIds: members.split('+'), taken, sentAt: 8, at: 9 });
  }
  return ledger.breaches(new Set(mayRepeat.map((eventId) => `lane/${eventId}`)));
}

// `id:a+b` is a batch, and `!` marks a request that the receiver refused.
test.each([
  [['a', 'b', 'c'], []],
  [['a', 'c', 'b'], []],
  [['a!', 'a', 'x:b+c'], []],
  [['a', 'b', 'a', 'c'], ['a']],
])('the ledger finds nothing wrong with %j when %j may repeat', (requests, mayRepeat) => {
  expect(breachesOf(requests, mayRepeat)).toEqual([]);
});

test.each([
  ['1 lost', ['a', 'b'], []],
  ['1 lost', ['a', 'b', 'c!'], []],
  ['1 sent again', ['a', 'b', 'c', 'b'], ['a']],
  ['1 sent again', ['a', 'a', 'a', 'b', 'c'], ['a']],
  ['1 received, but never accepted', ['a', 'b', 'c', 'd'], []],
  ['1 out of order', ['b', 'a', 'c'], []],
  ['1 sent under another id', ['x:a!', 'y:a', 'b', 'c'], []],
  ['1 sent under another id', ['x:a!', 'x:a+b', 'c'], []],
])('the ledger finds %s in %j', (breach, requests, mayRepeat) => {
  expect(breachesOf(requests, mayRepeat)).toEqual([expect.stringContaining(breach)]);
});

test('a delivery belongs to the period in which it was first sent, however late that request was read', () => {
  const ledger = new Ledger([{ id: 'lane', ordered: false }]);
  const receive = (id: string, sentAt: number, at: number) =>
    ledger.receive({ laneId: 'lane', messageId: id, eventIds: [id], taken: true, sentAt, at });
  receive('early', 5, 15);
  receive('early', 16, 17);
  receive('later', 21, 22);
  receive('slow', 25, 26);
  receive('slow', 19, 30);
  expect(ledger.firstSentBetween(10, 20)).toEqual(['lane/slow']);
});
