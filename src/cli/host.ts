/** What the launcher provides. A script that runs from V8's code cache cannot use `import()` by itself. */
export interface Host {
  importModule(specifier: string): Promise<Record<string, unknown>>;
  /** Where rheo is installed, with its manual and fixtures. */
  folder: string;
  /** The file that worker threads and processes load. It exports the function that does a task. */
  worker: string;
  /** Suits V8 to the job, at the first call. Workers that load after it are slower to start. */
  tuneCompiler(job: 'short' | 'batch'): void;
}
