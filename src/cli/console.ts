import { fstatSync, writeSync } from 'node:fs';
import type * as Tty from 'node:tty';
import { load } from '../base/lazy.js';
import { pause } from '../base/pause.js';
import { printable } from '../base/text.js';
import { writeFault } from '../output/atomic-write.js';
import { PLAIN, type Style } from '../output/tables/terminal-text.js';
import { startClock } from './terminal-clock.js';

/** The one place that prints. It writes to the descriptors directly, since Node's streams are slow to load. */

export interface Message {
  level: 'error' | 'failed' | 'warning' | 'note';
  text: string;
  /** The two parts of a warning about a dataset, by which those that many share are found, and its place by gravity. */
  about?: { label: string; text: string; place?: number };
}

const terminals = new Map<number, boolean>();

export function isTerminal(descriptor: number): boolean {
  if (!terminals.has(descriptor))
    terminals.set(
      descriptor,
      fstatSync(descriptor).isCharacterDevice() && load<typeof Tty>('node:tty').isatty(descriptor),
    );
  return terminals.get(descriptor) as boolean;
}

export function wantsColour(descriptor: number): boolean {
  return isTerminal(descriptor) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export async function styleFor(
  colour: boolean,
): Promise<Style & Partial<Record<Message['level'], (text: string) => string>>> {
  if (!colour) return PLAIN;
  const chalk = new (await import('chalk')).Chalk({ level: 1 });
  return {
    bold: chalk.bold,
    dim: chalk.dim,
    error: chalk.red.bold,
    failed: chalk.red.bold,
    warning: chalk.yellow.bold,
    note: chalk.dim,
  };
}

let labels: Awaited<ReturnType<typeof styleFor>> = PLAIN;
const closed = new Set<number>();
let barShown = false;
let stopClock = (): boolean => false;

const showsProgress = (): boolean => isTerminal(2) && process.env.TERM !== 'dumb';

export async function setUpConsole(): Promise<void> {
  labels = await styleFor(wantsColour(2));
  if (showsProgress()) stopClock = startClock();
}

function write(descriptor: 1 | 2, content: string | Uint8Array): void {
  if (isTerminal(descriptor)) {
    process[descriptor === 1 ? 'stdout' : 'stderr'].write(content);
    return;
  }
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let sent = 0; sent < bytes.length && !closed.has(descriptor); ) {
    try {
      sent += writeSync(descriptor, bytes, sent);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') pause();
      else if (code === 'EPIPE' || code === 'ECONNRESET' || descriptor === 2) closed.add(descriptor);
      else throw writeFault('standard output', error);
    }
  }
}

/** Whether the reader of standard output has gone, as `head` does. */
export function outputClosed(): boolean {
  return closed.has(1);
}

export function clearProgress(): void {
  if (stopClock() || barShown) write(2, '\r\x1b[K');
  barShown = false;
}

export function print(content: string | Uint8Array): void {
  if (isTerminal(1)) clearProgress();
  write(1, content);
}

export function printRaw(text: string): void {
  clearProgress();
  write(2, text);
}

export function report(messages: readonly Message[]): void {
  if (messages.length === 0) return;
  clearProgress();
  // Errors keep their line ends, which set out lists and the caret under an expression.
  const safe = ({ level, text }: Message): string =>
    level === 'error' ? text.split('\n').map(printable).join('\n') : printable(text);
  write(2, messages.map((one) => `${labels[one.level]?.(`${one.level}:`) ?? `${one.level}:`} ${safe(one)}\n`).join(''));
}

/** In milliseconds and characters. A quick job shows no bar. */
const BAR = { after: 1000, every: 100, width: 30 };

/** A bar with the time left, on a terminal only. */
export function progressBar(): ((done: number, total: number) => void) | undefined {
  if (!showsProgress()) return undefined;
  const created = Date.now();
  let started = created;
  let drawn = 0;
  let last = 0;
  let lastTotal = 0;
  return (done, total) => {
    const now = Date.now();
    if (done < last || (done === 0 && total !== lastTotal)) started = now;
    lastTotal = total;
    last = done;
    // Until a step is done, the clock says more than an empty bar.
    if (done === 0 || now - created < BAR.after || now - drawn < BAR.every) return;
    stopClock();
    const seconds = Math.ceil(((now - started) * (total - done)) / done / 1000);
    const left = `  ETA ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
    write(
      2,
      `\r${'█'.repeat(Math.round((BAR.width * done) / total)).padEnd(BAR.width, '░')} ${done}/${total}${left}\x1b[K`,
    );
    drawn = now;
    barShown = true;
  };
}
