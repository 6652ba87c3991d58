// Loads the bundle with V8's code cache, which saves compiling it at every start. V8 ignores a cache from another version.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const bundle = `${__dirname}/../dist/cli.js`;
if (!existsSync(bundle)) {
  console.error('error: rheo is not built yet. Run npm ci in its folder.');
  process.exit(2);
}

const cachedData = existsSync(`${bundle}.cache`) ? readFileSync(`${bundle}.cache`) : undefined;
// commander loads child_process for sub-commands that are programs of their own, and rheo has none.
const lean = (name) =>
  name === 'node:child_process' ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);
exports.script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
exports.cli = exports.script.runInThisContext()(lean, __filename);
exports.host = { importModule: (specifier) => import(specifier), worker: `${__dirname}/worker.js` };
