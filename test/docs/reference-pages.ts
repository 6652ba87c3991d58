// The generated parts of docs/commands.md and docs/models.md. Whatever several entries share is described once.
import { COMMANDS } from '../../src/cli/commands/index.js';
import { listModels } from '../../src/index.js';
import { familyBlocks, modelBlocks } from '../../src/output/tables/registry-blocks.js';

const inert = (text) => text.replace(/[*|<]/g, '\\$&');
const code = (text) => `\`${text}\``;
const unique = (items) => [...new Set(items)];
const paragraphs = (parts) => `${parts.filter(Boolean).join('\n\n')}\n`;

const flagsOf = (groups) => groups.flatMap(({ flags }) => Object.values(flags));
const flagLine = ({ syntax, help, repeats }) => `- ${code(syntax + (repeats ? '…' : ''))}: ${inert(help)}`;
const flagList = (flags) => unique(flags.map(flagLine)).join('\n');
const flagName = ({ syntax }) => code(syntax.match(/--[\w-]+/)[0]);
const isAmong = (flags, flag) => flags.map(flagLine).includes(flagLine(flag));

const SHARED_GROUPS = unique(COMMANDS.flatMap(({ groups }) => groups)).filter(
  (group) => COMMANDS.filter(({ groups }) => groups.includes(group)).length > 1,
);
const titleOf = ({ title }) => title.split(',')[0];
const groupLink = (group) => `[${titleOf(group)}](#${titleOf(group).toLowerCase().replaceAll(' ', '-')})`;

const isShared = (flag) => COMMANDS.filter(({ groups }) => isAmong(flagsOf(groups), flag)).length > 1;
const looseFlags = ({ groups }) => flagsOf(groups.filter((group) => !SHARED_GROUPS.includes(group)));

function commandSection(command) {
  const { name, argument, description, groups, examples } = command;
  const flags = looseFlags(command);
  const shared = [
    ...flags.filter(isShared).map(flagName),
    ...groups.filter((group) => SHARED_GROUPS.includes(group)).map(groupLink),
  ];
  return [
    `## ${name}`,
    `${code(`rheo ${name} ${argument[0]}`)}: ${description}`,
    `\`\`\`sh\n${examples.join('\n')}\n\`\`\``,
    flagList(flags.filter((flag) => !isShared(flag))),
    shared.length > 0 && `Shared flags: ${shared.join(', ')}.`,
  ];
}

export function commandsSection() {
  const ungrouped = COMMANDS.flatMap(looseFlags).filter(
    (flag) => isShared(flag) && !isAmong(flagsOf(SHARED_GROUPS), flag),
  );
  return paragraphs([
    ...COMMANDS.flatMap(commandSection),
    '## Shared flags',
    flagList(ungrouped),
    ...SHARED_GROUPS.flatMap((group) => [`### ${titleOf(group)}`, flagList(flagsOf([group]))]),
  ]);
}

const withUnit = (name, unit) => code(name) + (unit ? ` (${unit})` : '');

/** Each parameter with its unit and meaning. A network needs no list, since its elements say both. */
function parametersOf(model) {
  if (model.family === 'network') return [];
  const { rows } = modelBlocks(model).find((block) => block.table).table;
  return rows.map(([name, unit, bounds, meaning]) => {
    const held = bounds.match(/; held at .+/) ?? '';
    return { name, full: `${withUnit(name, unit)}: ${inert(meaning)}${held}` };
  });
}

const bullets = (parameters) => unique(parameters.map(({ full }) => `- ${full}`)).join('\n');

/** Every nonlinear equation defines c alike, so the family's note does that once. */
const CONFORMATION = 'c = A - I';

function modelSection(model, family, isCommon) {
  const [{ heading }] = modelBlocks(model);
  const parameters = parametersOf(model);
  const common = parameters.filter(isCommon).map(({ name }) => name);
  const isInEquation = common.every((name) => model.equation.match(/\w+/g).includes(name));
  const cited = listModels().find(({ source }) => source === model.source);
  const source = cited.name === model.name ? inert(model.source) : `see [${cited.name}](#${cited.name})`;
  const tests = String(model.kinds) === String(family[0].kinds) ? '' : ` Tests: ${model.kinds.join(', ')}.`;
  return [
    `#### ${model.name}`,
    `${inert(model.description)}${heading.slice(model.name.length).replace(/\(also (.+)\)/, 'Also `$1`.')}${tests} Source: ${source}.`,
    code(model.equation.replace(`, ${CONFORMATION}`, '')),
    [!isInEquation && `- ${common.map(code).join(', ')}`, bullets(parameters.filter((one) => !isCommon(one)))]
      .filter(Boolean)
      .join('\n'),
  ];
}

const FAMILY_NOTES = {
  flow: ' Each formula gives the stress at the shear rate `x`.',
  nonlinear: ` In [these equations](nonlinear.md#melts-and-solutions), ${code(CONFORMATION)}.`,
};

/** The page lists these once, above the catalogue. */
const LINEAR_TESTS = 'oscillation, relaxation, creep, history, startup, extension';

function familySection(family) {
  const [, title, flag] = familyBlocks(family)[0].heading.match(/(.+) \((.+)\)/);
  const all = family.flatMap(parametersOf);
  const isCommon = ({ full }) => all.filter((other) => other.full === full).length > 1;
  const common = bullets(all.filter(isCommon));
  const kinds = family[0].kinds.join(', ');
  const note = FAMILY_NOTES[family[0].family] ?? '';
  return [
    `### ${title}`,
    `${code(flag)}. Tests: ${kinds === LINEAR_TESTS ? 'all linear' : kinds}.${note}${common && ' Shared parameters:'}`,
    common,
    ...family.flatMap((model) => modelSection(model, family, isCommon)),
  ];
}

export function modelsSection() {
  const models = listModels();
  const families = unique(models.map(({ family }) => family));
  return paragraphs(families.flatMap((name) => familySection(models.filter(({ family }) => family === name))));
}
