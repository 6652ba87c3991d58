// The generated lists of findings.md, transforms.md and formats.md. Unlike the command's tables, they say each thing once.
import { SEVERAL_CROSSINGS } from '../../src/analysis/findings/oscillatory/crossing.js';
import { ANALYSES } from '../../src/analysis/findings/registry.js';
import { END_DEFINITION } from '../../src/analysis/findings/steady/readings.js';
import { OWN_DEFINITION } from '../../src/analysis/findings/steady/series.js';
import { QUANTITIES, siUnit } from '../../src/data/quantities.js';
import { UNIT_EXAMPLES } from '../../src/data/units.js';

const inert = (text) => text.replace(/[*|]/g, '\\$&');
const code = (text) => `\`${text}\``;
const bullets = (items) => items.map((item) => `- ${inert(item)}\n`).join('');
const paragraphs = (texts) => texts.filter(Boolean).join('\n');
const groupBy = (items, keyOf) =>
  [...new Set(items.map(keyOf))].map((key) => [key, items.filter((item) => keyOf(item) === key)]);

const TESTS = [...ANALYSES].sort((a, b) => (a.name < b.name ? -1 : 1));

/** Rules that end many definitions. Each is printed once, as a note under its mark. */
const SHARED_RULES = { '†': END_DEFINITION, '‡': SEVERAL_CROSSINGS };
const withMarks = (definition) =>
  Object.entries(SHARED_RULES).reduce((text, [mark, rule]) => text.replace(` ${rule}`, mark), definition);

/** Most tests cite this book, so the page gives its title once. */
const HANDBOOK = 'Mezger, The Rheology Handbook';

function sourceLine(findings) {
  const cited = findings.filter(([, { source }]) => source !== OWN_DEFINITION);
  const sources = groupBy(cited, ([, { source }]) => source).map(([source, own]) => {
    const whose = own.length === findings.length ? '' : ` (${own.map(([key]) => code(key)).join(', ')})`;
    return source.replace(/\.$/, '').replace(HANDBOOK, 'Mezger') + whose;
  });
  return sources.length > 0 && `Source: ${sources.join('; ')}.\n`;
}

function testSection({ name, description, findings, variants = {} }) {
  const firstWith = ([key, { definition }]) =>
    TESTS.find((analysis) => analysis.findings[key]?.definition === definition).name;
  const entries = Object.entries(findings);
  const own = entries.filter((entry) => firstWith(entry) === name);
  const repeated = entries.filter((entry) => firstWith(entry) !== name);
  const items = [
    ...own.map(([key, { unit, definition }]) => `${code(key)}${unit && ` (${unit})`}: ${withMarks(definition)}`),
    ...groupBy(repeated, firstWith).map(
      ([test, same]) => `${same.map(([key]) => code(key)).join(', ')}: As in [${test}](#${test}).`,
    ),
    ...Object.entries(variants).map(
      ([key, variant]) => `${code(`--define ${key}=${variant.default}`)}: ${variant.description}.`,
    ),
  ];
  return paragraphs([`### ${name}\n`, `${description.replace(/\.?$/, '.')}\n`, bullets(items), sourceLine(own)]);
}

export const findingsList = () =>
  paragraphs([...Object.entries(SHARED_RULES).map(([mark, rule]) => `${mark} ${rule}\n`), ...TESTS.map(testSection)]);

/** An option with its default, and any other choices. */
function optionItem([key, { choices = [], default: usual, description }]) {
  const setting = code(usual === undefined ? key : `${key}=${usual}`);
  const others = choices.filter((choice) => choice !== usual).map(code);
  const lead = usual === undefined ? '' : 'or ';
  return `${setting}${others.length > 0 ? ` (${lead}${others.join(', ')})` : ''}: ${description}`;
}

export const transformList = ({ description, kinds, options = {}, source }) =>
  paragraphs([
    `${inert(description)}${kinds ? ` Takes ${kinds.join(', ')} data.` : ''}${source ? ` Source: ${source}.` : ''}\n`,
    bullets(Object.entries(options).map(optionItem)),
  ]);

/** A name that is no more than its label, as `time` is, needs no symbol. */
function withSymbol(name) {
  const { label, symbol } = QUANTITIES[name];
  const isPlain = label === '' || label.toLowerCase() === name.replaceAll('_', ' ');
  return isPlain ? code(name) : `${code(name)} ${symbol}`;
}

export const quantityList = () =>
  bullets(
    groupBy(Object.keys(QUANTITIES), siUnit).map(
      ([unit, names]) => `${names.map(withSymbol).join(', ')}${unit && ` (${unit})`}`,
    ),
  );

export const unitList = () =>
  bullets(
    Object.entries(UNIT_EXAMPLES)
      .filter(([, units]) => units.length > 0)
      .map(([name, units]) => `${name}: ${units.join(', ')}`),
  );
