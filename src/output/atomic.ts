import { closeSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, RheoError } from '../base/errors.js';

const FAULTS: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create it first.',
  ENOSPC: 'the disk is full. Free some space, and run again.',
  EACCES: 'there is no permission to write there. Choose another place.',
  EISDIR: 'this is a folder. Name a file.',
};

export function writeFault(path: string, error: unknown): RheoError {
  const fault = FAULTS[(error as NodeJS.ErrnoException).code ?? ''] ?? `${messageOf(error)}. Choose another place.`;
  return new RheoError('unwritable_file', `${path}: cannot be written: ${fault}`);
}

/** A file that appears whole under its name, or not at all. */
export class AtomicFile {
  private readonly target: string;
  /** Undefined for a device or a pipe, which a rename would replace. */
  private readonly draft: string | undefined;
  private file: number | undefined;

  constructor(private readonly path: string) {
    const stats = this.guarded(() => statSync(path, { throwIfNoEntry: false }));
    this.target = stats?.isFile() ? realpathSync(path) : path;
    const name = `.rheo-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    this.draft = stats && !stats.isFile() ? undefined : join(dirname(this.target), name);
    this.file = this.guarded(() => openSync(this.draft ?? path, 'w', stats?.mode));
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      this.discard();
      throw writeFault(this.path, error);
    }
  }

  write(content: string | Uint8Array): void {
    this.guarded(() => writeFileSync(this.file as number, content));
  }

  commit(): void {
    this.guarded(() => {
      if (this.draft) fsyncSync(this.file as number);
      this.close();
      if (this.draft) renameSync(this.draft, this.target);
    });
  }

  private close(): void {
    const { file } = this;
    this.file = undefined;
    if (file !== undefined) closeSync(file);
  }

  discard(): void {
    this.close();
    if (this.draft) rmSync(this.draft, { force: true });
  }
}

export function writeAtomically(path: string, content: string | Uint8Array): void {
  const file = new AtomicFile(path);
  file.write(content);
  file.commit();
}
