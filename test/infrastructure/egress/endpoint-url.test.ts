import { maskQuery, splitCredentials, withQueryParameter } from '../../../src/infrastructure/egress/endpoint-url.js';

test.each([
  ['https://u:p%40ss@a.test/x/../y?z=%2f', 'https://a.test/x/../y?z=%2f', { username: 'u', password: 'p@ss' }],
  ['https://u:p@s:s@a.test', 'https://a.test', { username: 'u', password: 'p@s:s' }],
  ['https://%C3%A9:100%+@a.test', 'https://a.test', { username: 'é', password: '100%+' }],
  ['https://token@a.test', 'https://a.test', { username: 'token', password: '' }],
  ['https://:@a.test', 'https://a.test', undefined],
  ['https://a.test/@me?to=a:b@c', 'https://a.test/@me?to=a:b@c', undefined],
])('%s is %s with the credentials %j', (given, url, credentials) => {
  expect(splitCredentials(given)).toEqual({ url, credentials });
});

test.each([
  ['https://a.test/p', 'https://a.test/p'],
  ['https://a.test/p?key=a=b&n=1#top', 'https://a.test/p?key=***&n=***#top'],
  ['https://a.test?secret', 'https://a.test?***'],
  ['https://a.test?c2VjcmU=&c2VjcmV0MQ==', 'https://a.test?***&***'],
])('%s is shown as %s', (url, masked) => {
  expect(maskQuery(url)).toBe(masked);
});

test.each([
  ['https://a.test/./p', 'https://a.test/./p?check=a%26b'],
  ['https://a.test/p?', 'https://a.test/p?check=a%26b'],
  ['https://a.test/p?x=%2f+&check=old&checked#top', 'https://a.test/p?x=%2f+&checked&check=a%26b'],
])('setting a parameter on %s gives %s', (url, expected) => {
  expect(withQueryParameter(url, 'check', 'a&b')).toBe(expected);
});
