import { expect, test } from 'vitest';
import { renderText } from '../../src/output/tables/terminal-text.js';

const linesOf = (rows) => renderText([{ table: { head: ['Name', 'Value', 'Unit'], rows, align: 'lrl' } }]).split('\n');

test('plain rows are laid out as they are beside a row of wide characters', () => {
  const rows = [
    ['G′ ± G″', '1.5', 'Pa·s'],
    ['Δω × τ²', '-2e-7', '°C'],
    ['', '', ''],
    ['µ³', '', ''],
  ];
  const plain = linesOf(rows).slice(2, 6);
  expect(plain).toEqual(['G′ ± G″    1.5  Pa·s', 'Δω × τ²  -2e-7  °C', '', 'µ³']);
  expect(linesOf([...rows, ['速度', '1', 's']]).slice(2, 7)).toEqual([...plain, '速度         1  s']);
});
