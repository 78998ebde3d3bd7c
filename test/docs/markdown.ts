import GithubSlugger from 'github-slugger';
import type { ParserOptions } from 'prettier';
import { parsers } from 'prettier/plugins/markdown';

interface Node {
  type: string;
  value?: string;
  url?: string;
  children?: Node[];
}

const flatten = (node: Node): Node[] => [node, ...(node.children ?? []).flatMap(flatten)];

const textOf = (node: Node) =>
  flatten(node)
    .filter(({ type }) => type === 'text' || type === 'inlineCode')
    .map(({ value }) => value)
    .join('');

/** A page's links and images that have no scheme, and the anchors that GitHub gives its headings. */
export async function readMarkdown(text: string) {
  const nodes = flatten(await parsers.markdown.parse(text, {} as ParserOptions));
  const slugger = new GithubSlugger();
  return {
    links: nodes.flatMap(({ url }) => (url === undefined || /^[a-z]+:/i.test(url) ? [] : [url])),
    anchors: nodes.filter(({ type }) => type === 'heading').map((heading) => slugger.slug(textOf(heading))),
  };
}
