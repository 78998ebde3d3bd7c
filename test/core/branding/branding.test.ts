import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { rewordAnswer, rewordMessage } from '../../../src/core/branding/customer-wording.js';
import { applicationUrl, fillManageUrl, manageUrlFault } from '../../../src/core/branding/link-urls.js';
import { DEFAULT_COLOR, paletteOf } from '../../../src/core/branding/palette.js';
import { RawJson } from '../../../src/core/json/raw-json.js';
import { isListedOrigin } from '../../../src/core/origins/listed-origin.js';

describe('a palette', () => {
  // Written out, so that a mistake in the palette's own formula is not repeated here.
  function contrast(...colors: [string, string]) {
    const [dark, light] = colors
      .map((color) => [...Buffer.from(color.slice(1), 'hex')].map((byte) => byte / 255))
      .map((parts) => parts.map((part) => (part <= 0.04045 ? part / 12.92 : Math.pow((part + 0.055) / 1.055, 2.4))))
      .map(([red, green, blue]) => red * 0.2126 + green * 0.7152 + blue * 0.0722)
      .sort((a, b) => a - b);
    return (light + 0.05) / (dark + 0.05);
  }
  const anyColor = fc.integer({ min: 0, max: 0xffffff }).map((value) => `#${value.toString(16).padStart(6, '0')}`);

  test.each([
    ['light', ['#ffffff', '#f7f8fa', '#f3f4f7', '#eceef2']],
    ['dark', ['#16181e', '#1b1e25', '#0d0e12', '#2a2e38']],
  ] as const)('of any colour can be read in the %s theme', (theme, surfaces) => {
    const isReadable = (color: string) => {
      const { fill, fillHover, onFill, accent, accentWash } = paletteOf(color, theme);
      const texts = [...surfaces, accentWash].map((on) => contrast(accent, on));
      const least = Math.min(...texts, contrast(onFill, fill), contrast(onFill, fillHover));
      return least >= 4.5 && contrast(fill, surfaces[0]) >= 3;
    };
    const examples: [string][] = [['#000'], ['#fff'], ['#ff0'], ['#00F'], ['#777777'], ['#949494'], ['#16181e']];
    fc.assert(fc.property(anyColor, isReadable), { numRuns: 500, examples });
  });

  test('keeps a colour that can be read as it is', () => {
    expect(paletteOf(DEFAULT_COLOR, 'light')).toMatchObject({ fill: DEFAULT_COLOR, accent: DEFAULT_COLOR });
    expect(paletteOf('#fd0', 'dark')).toMatchObject({ fill: '#ffdd00', onFill: '#000000' });
  });
});

describe('a manageUrl', () => {
  test.each([
    ['https://example.com/{tenant}/hooks?id={subscription}#{tenant}', undefined],
    ['https://{tenant}.example.com:8443/hooks', undefined],
    ['https://{tenant}/hooks', /in its host/],
    ['https://{tenant}.com/', /in its host/],
    ['https://example.com{tenant}', /in its host/],
    ['https://{subscription}.example.com', /in its host/],
    ['https:///{tenant}', /starts with https/],
    ['https://example.com/{tenantId}', /only the placeholders/],
    ['{tenant}://example.com', /starts with https/],
    ['javascript:alert(1)//https://example.com', /starts with https/],
    ['https://example.com\\@example.org', /backslash/],
    ['https://user:secret@example.com', /password/],
  ])('%s has the fault %s', (template, fault) => {
    expect(manageUrlFault(template)).toEqual(fault && expect.stringMatching(fault));
  });

  test('stays on its site and its page, whatever the tenant is called', () => {
    const tricks = fc.constantFrom('/', '\\', '?', '#', '&', '@', ':', '.', '$&', '%2f', '{subscription}', '℀', 'a');
    fc.assert(
      fc.property(fc.string({ unit: tricks }), (text) => {
        const target = { tenant: `a${text}`, subscription: 'sub_1' };
        const url = new URL(fillManageUrl('https://example.com/{tenant}/hooks?id={subscription}', target)!);
        expect(url.href).toBe(`https://example.com/${encodeURIComponent(target.tenant)}/hooks?id=sub_1`);
        const inHost = fillManageUrl('https://{tenant}.example.com/hooks', target);
        if (inHost) expect(inHost).toMatch(/^https:\/\/[^/@:]+\.example\.com\/hooks$/);
      }),
    );
  });

  test.each([
    ['https://example.com/hooks/{subscription}', 'https://example.com/hooks/'],
    ['https://example.com/{tenant}/hooks', 'https://example.com'],
    ['https://{tenant}.example.com/hooks', 'https://example.com'],
  ])('%s leads to %s when the tenant is not known', (template, url) => {
    expect(applicationUrl(template)).toBe(url);
  });
});

test.each([
  ['https://app.example.com', true],
  ['https://a.b.example.org', true],
  ['https://example.org', false],
  ['https://badexample.org', false],
  ['http://a.example.org', false],
  ['https://a.example.org:8443', false],
  ['https://app.example.com.example.net', false],
  ['null', false],
])('%s is a listed origin: %s', (origin, isListed) => {
  expect(isListedOrigin(origin, ['https://app.example.com', 'https://*.example.org'])).toBe(isListed);
});

describe("a customer's wording", () => {
  test.each([
    [
      'url points to a private address, which is not public; the operator can allow it with HOOKLANE_ALLOW_NETWORKS.',
      'url points to a private address, which is not public.',
    ],
    [
      'uses plain HTTP; use https, or have the operator allow it with HOOKLANE_ALLOW_HTTP or HOOKLANE_ALLOW_NETWORKS',
      'uses plain HTTP; use https',
    ],
    ['The outbound proxy answered 407; check the credentials in HOOKLANE_PROXY_URL', 'The outbound proxy answered 407'],
    ['It was stopped after 5s (HOOKLANE_QUERY_TIMEOUT). Narrow it.', 'It was stopped after 5s. Narrow it.'],
    ['Only a portal token can log out. Revoke a key with DELETE /v1/keys/{id}.', 'Only a portal token can log out.'],
    ['There is no route GET /x. The guide "Moving from Svix" lists what is served.', 'There is no route GET /x.'],
    ['retry: the ladder takes 9d', 'retry: the schedule takes 9d'],
    ['It was cancelled because Hooklane is shutting down', 'It was cancelled because the service was restarting'],
  ])('of "%s"', (ours, theirs) => {
    expect(rewordMessage(ours)).toBe(theirs);
  });

  test('covers every sentence in the source that names Hooklane or a setting, and that a customer can reach', () => {
    const source = new URL('../../../src/', import.meta.url);
    const answersRequests = /^(core|operations|pipeline|resources|svix|infrastructure\/(egress|http|sandbox))\/.*\.ts$/;
    // The rewordings themselves, the API reference, start-up, key rotation and changes to the catalog.
    const forOperators = /customer-wording|openapi|vault\.service|re-encryption|event-types\.service/;
    const ours = /Hooklane|HOOKLANE_/;
    const sentences = readdirSync(source, { recursive: true, encoding: 'utf8' })
      .filter((file) => answersRequests.test(file) && !forOperators.test(file))
      .flatMap((file) => readFileSync(new URL(file, source), 'utf8').split('\n'))
      .filter((line) => ours.test(line) && !/^\s*(\/\/|\/?\*)|\.describe\(|new Error\(/.test(line))
      .flatMap((line) => [...line.matchAll(/(['"`])((?:\\.|(?!\1).)*)\1/g)])
      .map(([, , text]) => text.replaceAll("\\'", "'"))
      .filter((text) => ours.test(text) && text.includes(' '));

    expect(sentences.length).toBeGreaterThan(10);
    expect(sentences.map(rewordMessage).filter((text) => ours.test(text))).toEqual([]);
  });

  test('leaves payloads, names and bodies as they are', () => {
    const text = 'Hooklane is shutting down';
    const untouched = {
      name: text,
      labels: { reason: text },
      metadata: { message: text },
      response: { body: text },
      data: new RawJson(`{"message":"${text}"}`),
    };
    expect(rewordAnswer({ ...untouched, warnings: [text], error: text })).toEqual({
      ...untouched,
      warnings: ['the service was restarting'],
      error: 'the service was restarting',
    });
  });
});
