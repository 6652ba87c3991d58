const { cli, host } = require('./load.js');

module.exports = (task) => cli.work(task, host);
