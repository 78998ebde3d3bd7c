// The folders of src/, from the top down. An import may point down this list or stay in its folder.
const floors = ['cli', 'svix', 'operations', 'pipeline', 'resources', 'infrastructure', 'core'];

const within = (folders) => `^src/(${folders.join('|')})/`;

export default {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    // The commands start the application, so they alone may import what stands beside main.ts.
    ...floors.slice(1).map((floor, index) => ({
      name: `${floor}-never-imports-upwards`,
      severity: 'error',
      from: { path: within([floor]) },
      to: { path: '^src/', pathNot: within(floors.slice(index + 1)) },
    })),
    {
      name: 'every-folder-is-a-floor',
      severity: 'error',
      from: {},
      to: { path: '^src/[^/]+/', pathNot: within(floors) },
    },
    {
      name: 'journal-is-below-the-other-resources',
      severity: 'error',
      from: { path: '^src/resources/journal/' },
      to: { path: '^src/resources/(?!journal/)' },
    },
    {
      name: 'svix-only-translates',
      severity: 'error',
      from: { path: within(['svix']) },
      to: { path: 'node_modules/(pg|typeorm)/|\\.sql\\.ts$|/database/(database|hot-pool)\\.service\\.ts$' },
    },
    {
      name: 'core-does-no-io',
      severity: 'error',
      from: { path: within(['core']) },
      to: {
        path: '^(node:)?(fs|net|tls|dns|https?|child_process)(/|$)|node_modules/(pg|typeorm|undici|bullmq|@nestjs)/',
      },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
