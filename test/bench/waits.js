// The slowest ordinary commands, each against a plain fit.
import { stepExport } from './data.js';
import { here, inTurn, rheo, row, seconds } from './measure.js';

const fixture = (name) => here(`../../fixtures/${name}`);
const RUNS = 3;

export async function waits(curves) {
  const creep = curves['polystyrene-190c-creep'];
  const joint = ['--joint', '--shift', 'wlf', '--reference', '20'];
  const jobs = {
    '`analyze`, 22 steps': rheo('analyze', stepExport()),
    [`\`compare --models all\`, ${creep.label}`]: rheo('compare', creep.path, '--models', 'all'),
    '`compare --kind history`, creep-recovery.csv': rheo('compare', fixture('creep-recovery.csv'), '--kind', 'history'),
    '`giesekus`, paste.csv': rheo('fit', fixture('paste.csv'), '-m', 'giesekus'),
    '`ikh`, laos.csv': rheo('fit', fixture('laos.csv'), '-m', 'ikh'),
    '`havriliak_negami --ci bayes`, melt.csv': rheo(
      'fit',
      fixture('melt.csv'),
      '-m',
      'havriliak_negami',
      '--ci',
      'bayes',
    ),
    '`prony --shift wlf --ci bayes`, isotherms.csv': rheo(
      'fit',
      fixture('isotherms.csv'),
      ...joint,
      '-m',
      'prony',
      '--ci',
      'bayes',
    ),
  };
  const plain = rheo('fit', fixture('gel.csv'), '-m', 'fractional_maxwell');
  row('Command', 'Time', 'Plain fits');
  row('---', '---:', '---:');
  for (const [job, command] of Object.entries(jobs)) {
    const [own, base] = await inTurn([command, plain], RUNS);
    row(job, seconds(own), (own / base).toFixed(0));
  }
}
