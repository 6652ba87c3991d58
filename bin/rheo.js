#!/usr/bin/env node
const { cli, host } = require('./load.js');

cli.main(process.argv.slice(2), host).then((status) => {
  process.exitCode = status;
});
