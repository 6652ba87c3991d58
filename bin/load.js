// Loads the bundle with V8's code cache, which saves compiling it at every start. V8 ignores a cache from another version.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const bundle = `${__dirname}/../dist/cli.js`;
if (!existsSync(bundle)) {
  console.error('error: rheo is not built yet. Run npm ci in its folder.');
  process.exit(2);
}

const cachedData = existsSync(`${bundle}.cache`) ? readFileSync(`${bundle}.cache`) : undefined;
exports.script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
exports.cli = exports.script.runInThisContext()(require, __filename);
exports.host = { importModule: (specifier) => import(specifier), worker: `${__dirname}/worker.js` };
