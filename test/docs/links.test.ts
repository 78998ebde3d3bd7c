import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path/posix';
import { fileURLToPath } from 'node:url';
import { readMarkdown } from './markdown.js';

const inRoot = (file: string) => fileURLToPath(new URL(`../../${file}`, import.meta.url));
const read = (file: string) => readFileSync(inRoot(file), 'utf8');

// Builds, installs and hidden folders, such as a server's data, are not the project's own text.
const SKIPPED = /^(node_modules|dist|__pycache__|\.(?!ci$).*)$/;
// This page is written as part of the one that is generated from it, so its links are checked there.
const TEMPLATE = 'scripts/generators/settings.md';

function filesIn(folder: string): string[] {
  return readdirSync(inRoot(folder), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED.test(entry.name) ? [] : filesIn(name);
    return entry.isFile() ? [name] : [];
  });
}

const files = filesIn('.');
const pages = new Map<string, Awaited<ReturnType<typeof readMarkdown>>>();
for (const file of files)
  if (file.endsWith('.md') && file !== TEMPLATE) pages.set(file, await readMarkdown(read(file)));

/** Where a link on a page leads, as a path from the root, and an anchor if it has one. */
function resolve(page: string, link: string): [file: string, anchor?: string] {
  const [file, anchor] = link.split('#').map(decodeURIComponent);
  return [file ? path.join(path.dirname(page), file) : page, anchor];
}

function exists(file: string, anchor?: string) {
  if (anchor) return pages.get(file)?.anchors.includes(anchor) ?? false;
  return files.some((each) => each === file || each.startsWith(path.join(file, '/')));
}

test('links and headings are read as GitHub reads them', async () => {
  const text = [
    '# The `--local` flag, and "more"',
    '## Limits\n## Limits',
    '| A |\n| - |\n| [a cell](a.md#b) |',
    '![an image](c.png), [a site](https://example.com), `[code](no.md)` and [a reference][d]',
    '[d]: d.md',
    '```sh\n# A comment\n```',
  ].join('\n\n');
  expect(await readMarkdown(text)).toEqual({
    links: ['a.md#b', 'c.png', 'd.md'],
    anchors: ['the---local-flag-and-more', 'limits', 'limits-1'],
  });
});

test('every relative link leads to a file, and every anchor to a heading', () => {
  const links = [...pages].flatMap(([page, { links }]) => links.map((link) => ({ page, link })));
  expect(links).toContainEqual({ page: 'README.md', link: 'docs/README.md' });
  expect(links.filter(({ page, link }) => !exists(...resolve(page, link)))).toEqual([]);
});

test('every page that code or text names by its path exists', () => {
  const named = files
    .filter((file) => !/\.(png|gz|tgz)$/.test(file))
    .flatMap((file) => (read(file).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? []).map((page) => ({ file, page })));
  expect(named.map(({ file }) => file)).toContain('scripts/generate.js');
  expect(named.filter(({ page }) => !exists(...resolve('README.md', page)))).toEqual([]);
});

test('the index lists every page of the manual', () => {
  const index = 'docs/README.md';
  const listed = [index, ...pages.get(index)!.links.map((link) => resolve(index, link)[0])];
  expect([...pages.keys()].filter((page) => page.startsWith('docs/') && !listed.includes(page))).toEqual([]);
});
