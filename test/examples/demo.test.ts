import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

test('the demo shows each event failing once and then delivered, and exits', async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['examples/demo.js']);

  expect(stderr).toBe('');
  expect(stdout.match(/^attempt 1 .* verified; answered 500/gm)).toHaveLength(3);
  expect(stdout.match(/^attempt 2 .* verified; answered 200/gm)).toHaveLength(3);
});
