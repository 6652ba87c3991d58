import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, MANUAL, RECIPES, runExamples, TUTORIAL } from './examples.js';

const examples = MANUAL.filter((page) => page !== RECIPES && page !== TUTORIAL)
  .flatMap((page) => ['sh', 'js'].map((language) => [page, language]))
  .filter(([page, language]) => blocksOf(page, language) !== '');

test.each(examples)('%s: its %s examples run', (page, language) => {
  runExamples(page, language);
});

function anchorsOf(page) {
  const headings = [...readFileSync(page, 'utf8').matchAll(/^#+ (.+)/gm)];
  return headings.map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(MANUAL)('the links of %s lead to files and headings', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
