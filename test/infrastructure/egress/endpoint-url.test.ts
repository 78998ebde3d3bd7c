import { splitCredentials, withQueryParameter } from '../../../src/infrastructure/egress/endpoint-url.js';
import { maskUrl, urlSecrets } from '../../../src/infrastructure/egress/url-secrets.js';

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
  ['https://a.test/services/T0001/B0002/kQzXwLmNpRtVbGhJcDfSaYuE', 'https://a.test/services/T0001/B0002/***'],
  [
    'https://a.test/api/webhooks/123456789012345678/a-Zk_3xQ9LmN0pRt-VbG7/slack',
    'https://a.test/api/webhooks/***/***/slack',
  ],
  ['https://a.test/bot123456:AAF3kQzXwLmNp/sendMessage?chat=1', 'https://a.test/***/sendMessage?chat=***'],
  ['https://a.test/in/3f2b8c1e-5a4d-4e6f-9b7a-0c1d2e3f4a5b', 'https://a.test/in/***'],
  ['https://a.test/hooks/qzxwlmnprtvbghjcdfsayueiok', 'https://a.test/hooks/***'],
  ['https://a.test/hooks/catch/123456/o4kz9q/', 'https://a.test/hooks/catch/123456/***/'],
  ['https://a.test/with/key/letmein', 'https://a.test/with/key/***'],
  ['/moved/kQzXwLmNpRtVbGhJcDfSaYuE?a=b', '/moved/***?a=***'],
  ['https://a.test?secret', 'https://a.test?***'],
  ['https://a.test?c2VjcmU=&c2VjcmV0MQ==', 'https://a.test?***&***'],
])('%s is shown as %s', (url, masked) => {
  expect(maskUrl(url)).toBe(masked);
  expect(maskUrl(masked)).toBe(masked);
});

test.each([
  'https://kqzxwlmnprtvbghjcdfsayue.test:8443',
  'https://a.test/api/v2/webhooks/email-delivery-notifications',
  'https://a.test/2026-01-31/b2b/oauth2/handleIncomingWebhook/receive_events_v2.php',
  'https://a.test/accounts/1234567/SMS-StatusCallback',
])('%s holds no secret', (url) => {
  expect([maskUrl(url), urlSecrets(url)]).toEqual([url, []]);
});

test('an answer is searched for the long secrets of a URL, in both spellings', () => {
  expect(urlSecrets('https://a.test/o4kz9q?as=json&sig=abc%2Fdefgh')).toEqual(['o4kz9q', 'abc%2Fdefgh', 'abc/defgh']);
});

test.each([
  ['https://a.test/./p', 'https://a.test/./p?check=a%26b'],
  ['https://a.test/p?', 'https://a.test/p?check=a%26b'],
  ['https://a.test/p?x=%2f+&check=old&checked#top', 'https://a.test/p?x=%2f+&checked&check=a%26b'],
])('setting a parameter on %s gives %s', (url, expected) => {
  expect(withQueryParameter(url, 'check', 'a&b')).toBe(expected);
});
