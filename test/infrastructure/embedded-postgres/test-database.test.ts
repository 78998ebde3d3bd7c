import { createDatabase, queryOnce } from '../../support/postgres.js';

test('each test database is empty, separate and gone once dropped', async () => {
  const [first, second] = await Promise.all([createDatabase(), createDatabase()]);
  await queryOnce(first.url, 'CREATE TABLE notes ()');
  await expect(queryOnce(second.url, 'TABLE notes')).rejects.toThrow('does not exist');
  await Promise.all([first.drop(), second.drop()]);
  await expect(queryOnce(first.url, 'SELECT')).rejects.toThrow('does not exist');
});
