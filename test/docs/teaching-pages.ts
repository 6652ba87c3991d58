// The output and the pictures of the README, the tutorial and the guide to models. generated.test.ts keeps them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CREAM } from '../../fixtures/cream.js';
import { folderWith, rheo } from '../support.js';
import { runCode, TUTORIAL } from './examples.js';

const fenced = (text) => `\`\`\`text\n${text.trimEnd()}\n\`\`\`\n`;
const wrapped = (line) => line.replace(/(.{1,100})(?: |$)/g, '$1\n');

/** What a page may show of a run. */
const EXCERPTS = {
  everything: ({ stdout, stderr }) => stdout + stderr,
  'first warning': ({ stdout, stderr }) => {
    expect(stdout).toMatch(/^Recommended: carreau,/);
    return wrapped(stderr.split('\n')[0]);
  },
  'top of the ranking': ({ stdout, stderr }) => {
    expect(stderr).toBe('');
    return `${stdout.slice(0, stdout.search(/^ 4 /m))} …`;
  },
};

export function comparisonExcerpt() {
  const [, command] = readFileSync('README.md', 'utf8').match(/node bin\/rheo\.js (compare .+)/);
  const [recommendation] = EXCERPTS['top of the ranking'](rheo(command.split(' '))).split('Ranking of');
  return fenced(recommendation);
}

function sentenceForPaper({ parameters, uncertainty, metadata }) {
  const { low, high } = uncertainty.sigma_y;
  const [from, to] = metadata.x_range.map((rate) => Number(rate.toPrecision(2)));
  return `> The flow curve at 25 °C was fitted with the Herschel-Bulkley model from ${from} to ${to} s⁻¹, by least squares on the
> logarithm of the stress (rheo ${metadata.version}). Lower rates were left out because the flow was not yet steady, and higher
> ones because the sample left the gap. The yield stress was ${parameters.sigma_y.toFixed(1)} Pa (95% confidence interval ${low.toFixed(1)} to ${high.toFixed(1)} Pa).
`;
}

/** Runs each command, and fills in the `printed` section that follows it. Returns the page, and the files made by name. */
export function followTutorial() {
  const files: Record<string, string> = {};
  let lastRun: ReturnType<typeof runCode>;
  const page = readFileSync(TUTORIAL, 'utf8').replace(
    /```sh\n(.*?)```|(<!-- printed: (.+?) -->\n).*?(?=<!-- end -->)/gs,
    (block, command, marker, excerpt) => {
      if (marker) return marker + fenced(EXCERPTS[excerpt](lastRun));
      lastRun = runCode(command, 'sh');
      for (const name of readdirSync(lastRun.cwd)) files[name] = join(lastRun.cwd, name);
      return block;
    },
  );
  const saved = JSON.parse(readFileSync(files['cream.json'], 'utf8'));
  expect(page).toContain(`made with a yield stress of ${CREAM.sigma_y} Pa, and the interval holds it`);
  expect(saved.uncertainty.sigma_y.low).toBeLessThan(CREAM.sigma_y);
  expect(saved.uncertainty.sigma_y.high).toBeGreaterThan(CREAM.sigma_y);
  return {
    files,
    page: page.replace(/(?<=<!-- generated: sentence -->\n).*?(?=<!-- end -->)/s, sentenceForPaper(saved)),
  };
}

const WIDE = '--figure size=130x85';
const sweep = (model, parameters) => ({
  models: { [model]: parameters },
  flags: `--kind oscillation --at 1e-2:1e2:41 --figure size=85x70 --figure title=${model}`,
});

/** The models in each picture of docs/choosing.md, and the flags of `rheo predict` that draw them. */
export const SHAPES = {
  flow: {
    models: {
      newtonian: { eta: 0.05 },
      power_law: { K: 1, n: 0.6 },
      herschel_bulkley: { sigma_y: 200, K: 60, n: 0.5 },
      carreau: { eta_0: 40, eta_inf: 0, tau: 1, n: 0.25 },
    },
    flags: `--kind flow --at 1e-2:1e3:41 ${WIDE}`,
  },
  springpots: {
    models: { springpot: { V: 100, alpha: 0.5 } },
    flags: `--kind oscillation --at 1e-2:1e2:41 --vary alpha=0.1,0.5,0.9 --figure title= ${WIDE}`,
  },
  maxwell: sweep('maxwell', { G_s: 1000, eta_s: 1000 }),
  zener: sweep('zener', { G_s: 100, G_p: 900, eta_p: 900 }),
  fractional_maxwell: sweep('fractional_maxwell', { V: 1000, alpha: 0.8, G_s: 1000, beta: 0.15 }),
  fractional_kelvin_voigt: sweep('fractional_kelvin_voigt', { G_p: 100, V: 50, alpha: 0.6 }),
  relaxation: {
    models: {
      maxwell: { G_s: 1000, eta_s: 1000 },
      zener: { G_s: 200, G_p: 500, eta_p: 500 },
      springpot: { V: 100, alpha: 0.3 },
    },
    flags: `--kind relaxation --at 1e-2:1e2:61 --figure y_limits=10:2000 ${WIDE}`,
  },
  creep: {
    models: {
      kelvin_voigt: { G_p: 2000, eta_p: 2000 },
      burgers: { G_s: 1000, eta_s: 5e4, G_p: 200, eta_p: 200 },
      springpot: { V: 20, alpha: 0.25 },
    },
    flags: `--kind creep --at 1e-2:1e4:61 ${WIDE}`,
  },
};

export function drawShape(name) {
  const { models, flags } = SHAPES[name];
  const files = Object.fromEntries(
    Object.entries(models).map(([model_type, parameters]) => [
      `${model_type}.json`,
      JSON.stringify({ model_type, parameters }),
    ]),
  );
  const cwd = folderWith(files);
  const { status, stderr } = rheo(['predict', ...Object.keys(files), ...flags.split(' '), '--plot', 'shape.svg'], {
    cwd,
  });
  expect(status, stderr).toBe(0);
  return readFileSync(join(cwd, 'shape.svg'), 'utf8');
}
