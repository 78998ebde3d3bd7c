// What `nest start` runs. It passes no arguments, so this names the command that `npm start` does.
process.argv.splice(2, 0, 'serve', '--local');
await import('../main.js');
