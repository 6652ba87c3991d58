// Compiles the bundle, with V8's code cache where there is a sound one.
const { closeSync, existsSync, fstatSync, openSync, readSync } = require('node:fs');
const { Script } = require('node:vm');
const { readCache, writeCache } = require('./code-cache.js');

const bundle = `${__dirname}/../dist/cli.js`;
if (!existsSync(bundle)) {
  console.error('error: rheo is not built yet. Run npm ci in its folder.');
  process.exit(2);
}

/** Fresh memory costs more than reading, so one buffer holds first the source and then its code, which is longer. */
function readBundle() {
  const file = openSync(bundle, 'r');
  const { size } = fstatSync(file);
  const room = Buffer.allocUnsafe(2 * size);
  const bytes = room.subarray(0, readSync(file, room, 0, size));
  closeSync(file);
  return { source: bytes.toString('latin1'), cachedData: readCache(bundle, bytes, room) };
}

/** Spares two of Node's modules that are slow to load. */
function lean(name) {
  // commander wants it for sub-commands that are programs of their own, and rheo has none.
  if (name === 'node:child_process') return new Proxy({}, { get: (_, key) => require(name)[key] });
  // The bundle only wants a way to require packages from this folder.
  return name === 'node:module' ? { createRequire: () => require } : require(name);
}

const { source, cachedData } = readBundle();
const script = new Script(source, { filename: bundle, cachedData });

exports.cached = cachedData !== undefined && !script.cachedDataRejected;
exports.saveCache = () => writeCache(bundle, Buffer.from(source, 'latin1'), script);
exports.cli = script.runInThisContext()(lean, __filename);
exports.host = {
  importModule: (specifier) => import(specifier),
  folder: `${__dirname}/..`,
  worker: `${__dirname}/worker.js`,
  // A run without a cache is about to save one, which needs V8's own settings.
  tuneCompiler: (job) => exports.cached && require('./compiler.js').tuneCompiler(job),
};
