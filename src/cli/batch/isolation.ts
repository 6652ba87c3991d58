import type * as V8 from 'node:v8';
import { load, once } from '../../base/lazy.js';
import type { Flags } from '../flags/declarations.js';
import { statOf } from './folders.js';
import { STDIN } from './inputs.js';

/** Decides which runs need processes of their own. A full heap can abort a whole process, even from a thread. */

/** Reading and fitting short rows takes up to about this many times the file's size. */
const HEAP_PER_BYTE = 200;
/** Any heap holds a file of this size, so the usual run need not ask V8 for its limit. */
const SMALL_FILE = 100_000;

const heapLimit = once(() => load<typeof V8>('node:v8').getHeapStatistics().heap_size_limit);

function couldFillHeap(path: string): boolean {
  // A file that cannot be examined gets its error when it is read.
  const size = statOf(path)?.size ?? 0;
  return size > SMALL_FILE && size * HEAP_PER_BYTE > heapLimit();
}

/** Standard input and the shell's `<(…)` mean something else, or nothing, to another process. */
export function belongsToThisProcess(path: string): boolean {
  return path === STDIN || /^\/(dev\/stdin|dev\/fd\/|proc\/self\/)/.test(path);
}

export const hasPlugin = ({ plugin = [] }: Flags): boolean => plugin.length > 0;

/** A plugin may do anything, so it is kept apart whenever there are other files to lose. */
export function needsIsolation(paths: readonly string[], flags: Flags): boolean {
  return (hasPlugin(flags) && paths.length > 1) || paths.some(couldFillHeap);
}
