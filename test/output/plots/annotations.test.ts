import { expect, test } from 'vitest';
import { dataFigures } from '../../../src/output/plots/figures/data-figure.js';
import { renderSvg } from '../../../src/output/plots/render/svg.js';
import { parseDatasets } from '../../../src/readers/read.js';

const [sweep] = parseDatasets("omega (rad/s),G' (Pa),G'' (Pa)\n1,10,5\n10,20,8\n100,40,9\n", { source: 'a.csv' });

test('a sigma column is drawn as error bars', () => {
  const figures = dataFigures([{ ...sweep, columns: { ...sweep.columns, sigma_loss: Float64Array.of(1, 2, 10) } }]);
  const errors = figures[0].panels[0].series.map((one) => one.errors);
  expect(errors).toEqual([undefined, { low: [4, 6, -1], high: [6, 10, 19] }]);
  // The last bar leaves the log axis, and so has one cap.
  expect(/class="errors" d="([^"]*)"/.exec(renderSvg(figures))[1].match(/h6/g)).toHaveLength(5);
});

test('findings are marked, and their names stay text', () => {
  const marks = [
    { label: '<yield>', at: { omega: 10, storage: 20 } },
    { label: 'limit', at: { omega: 3 } },
  ];
  const figures = dataFigures([{ ...sweep, metadata: { ...sweep.metadata, marks } }]);
  expect(figures[0].panels[0].marks).toMatchObject([{ x: 10, y: 20 }, { x: 3 }]);
  expect(renderSvg(figures)).toContain('>&#60;yield&#62;<');
  expect(renderSvg(figures)).toContain('>limit<');
});
