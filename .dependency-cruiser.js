// From the top down. An import may point down this list or along a floor. See docs/architecture.md.
const floors = {
  operations: ['history', 'recovery', 'notifications', 'portal'],
  pipeline: ['events', 'delivery'],
  resources: ['tenants', 'auth', 'event-types', 'subscriptions', 'secrets', 'custom-formats'],
  journal: ['journal'],
  infrastructure: ['config', 'database', 'queue', 'egress', 'http', 'observability', 'sandbox'],
  pure: ['formats', 'signing', 'retry', 'breaker', 'flow', 'filters', 'json', 'ids', 'time', 'problems'],
};

const within = (folders) => `^src/(${folders.join('|')})/`;

export default {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    ...Object.entries(floors).map(([floor, folders], index) => ({
      name: `${floor}-never-imports-upwards`,
      severity: 'error',
      from: { path: within(folders) },
      to: { path: '^src/', pathNot: within(Object.values(floors).slice(index).flat()) },
    })),
    {
      name: 'pure-does-no-io',
      severity: 'error',
      from: { path: within(floors.pure) },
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
