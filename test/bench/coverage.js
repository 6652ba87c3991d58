// usage: npm run coverage:intervals -- [MODEL]
import * as library from '../../dist/index.js';
import { coverage, STUDIES } from '../analysis/coverage.js';

for (const model of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STUDIES)) {
  for (const ci of ['covariance', 'profile', 'bootstrap']) {
    const shares = coverage(library, model, { ci }, 1000);
    console.log(
      `${model}, ${ci}: ${Object.entries(shares)
        .map(([name, share]) => `${name} ${share.toFixed(1)}%`)
        .join(', ')}`,
    );
    if (Object.values(shares).some((share) => share < 92 || share > 98)) process.exitCode = 1;
  }
}
