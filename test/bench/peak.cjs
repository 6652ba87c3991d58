// Preloaded into a measured process, to record its peak memory in kB.
process.on('exit', () =>
  require('node:fs').writeFileSync(process.env.RHEO_BENCH_PEAK, String(process.resourceUsage().maxRSS)),
);
