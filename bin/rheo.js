#!/usr/bin/env node
const { cli, host } = require('./load.js');

cli.main(process.argv.slice(2), host).then((status) => {
  process.exitCode = status;
  // Exiting at once spares the wait for V8's background work. Only a Windows terminal may still be writing.
  if (process.platform !== 'win32') process.exit();
});
