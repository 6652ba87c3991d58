// The parts of the docs that come from the registries and the command. `npm run docs` writes them anew.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ERROR_MEANINGS } from '../../src/base/error-codes.js';
import { listTransforms } from '../../src/index.js';
import { markdownTable } from '../../src/output/exporters/documents.js';
import { EXPORTERS } from '../../src/output/exporters/index.js';
import { jsonSchema } from '../../src/output/record/schema.js';
import { folderWith, rheo } from '../support.js';
import { RECIPES, runExamples, TUTORIAL } from './examples.js';
import { findingsList, quantityList, transformList, unitList } from './reference-lists.js';
import { commandsSection, modelsSection } from './reference-pages.js';
import { comparisonExcerpt, drawShape, followTutorial, SHAPES } from './teaching-pages.js';

const table = (head, rows) => markdownTable({ head, rows, align: 'l'.repeat(head.length) });

const SECTIONS = {
  comparison: comparisonExcerpt,
  errors: () => table(['Code', 'Meaning'], Object.entries(ERROR_MEANINGS)),
  commands: commandsSection,
  models: modelsSection,
  findings: findingsList,
  headings: quantityList,
  units: unitList,
  exporters: () =>
    table(
      ['--to', 'Gives'],
      EXPORTERS.map(({ name, description }) => [name, description]),
    ),
  ...Object.fromEntries(listTransforms().map((transform) => [transform.name, () => transformList(transform)])),
};

const PAGES = [
  'README.md',
  ...['commands', 'models', 'findings', 'formats', 'transforms', 'export', 'errors'].map((name) => `docs/${name}.md`),
];

test.each(PAGES)('%s is up to date', async (page) => {
  const fresh = readFileSync(page, 'utf8').replace(
    /(<!-- generated: (\w+) -->\n).*?(<!-- end -->)/gs,
    (_, start, name, end) => start + SECTIONS[name]() + end,
  );
  await expect(fresh).toMatchFileSnapshot(`../../${page}`);
});

test('every generated section has its place', () => {
  const all = PAGES.map((page) => readFileSync(page, 'utf8')).join();
  expect(Object.keys(SECTIONS).filter((name) => !all.includes(`<!-- generated: ${name} -->`))).toEqual([]);
});

test('the published schema is the one that loading checks', async () => {
  await expect(`${JSON.stringify(jsonSchema(), null, 1)}\n`).toMatchFileSnapshot('../../docs/fit.schema.json');
});

test("the README's plot is what the command draws", async () => {
  const path = join(folderWith(), 'gel.svg');
  rheo(['fit', 'fixtures/gel.csv', '-m', 'fractional_maxwell', '--plot', path]);
  await expect(readFileSync(path, 'utf8')).toMatchFileSnapshot('../../docs/gel.svg');
});

test('the recipes run, and draw the plots on their page', async () => {
  const { cwd, stdout } = runExamples(RECIPES, 'sh');
  expect(stdout).toMatch(/time_gel +410\./);
  expect(readFileSync(join(cwd, 'material.inp'), 'utf8')).toContain('*TRS, DEFINITION=WLF');
  for (const [, name] of readFileSync(RECIPES, 'utf8').matchAll(/\]\(recipes\/(.+?)\)/g)) {
    await expect(readFileSync(join(cwd, name), 'utf8')).toMatchFileSnapshot(`../../docs/recipes/${name}`);
  }
});

test('the tutorial shows what its commands print and draw', async () => {
  const { page, files } = followTutorial();
  await expect(page).toMatchFileSnapshot(`../../${TUTORIAL}`);
  for (const [, name] of page.matchAll(/\]\(tutorial\/(.+?)\)/g)) {
    await expect(readFileSync(files[name], 'utf8')).toMatchFileSnapshot(`../../docs/tutorial/${name}`);
  }
});

test.each(Object.keys(SHAPES))('the picture of %s in the guide to models is what rheo draws', async (name) => {
  expect(readFileSync('docs/choosing.md', 'utf8')).toContain(`](choosing/${name}.svg)`);
  await expect(drawShape(name)).toMatchFileSnapshot(`../../docs/choosing/${name}.svg`);
});
