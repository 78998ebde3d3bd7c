import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './project.js';

const FENCED = /^( *)```(ts|typescript|tsx)\b.*\n([^]*?)^\1```/gm;

/**
 * Writes each TypeScript snippet of the manual to a file of its own, with nothing added, and returns their names. A name
 * is the snippet's page, and its text starts on the line that it has there, so that an error says where to look.
 */
export function writeSnippets(folder: string) {
  const docs = readdirSync(path.join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' });
  const pages = ['README.md', 'sdk/README.md', ...docs.map((name) => `docs/${name}`)];
  return pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) => {
      const text = readFileSync(path.join(ROOT, page), 'utf8');
      return [...text.matchAll(FENCED)].map(({ 2: language, 3: code, index }) => {
        const line = text.slice(0, index).split('\n').length;
        const file = `${page.replace(/[/\\]/g, '-')}-${line}.${language === 'tsx' ? 'tsx' : 'ts'}`;
        writeFileSync(path.join(folder, file), '\n'.repeat(line) + code);
        return file;
      });
    });
}
