// The generated parts of docs/commands.md and docs/models.md.
import { COMMANDS } from '../../src/cli/commands/index.js';
import { listModels } from '../../src/index.js';
import { markdownTable } from '../../src/output/exporters/documents.js';
import { modelBlocks } from '../../src/output/tables/registry-blocks.js';

const inert = (text) => text.replace(/[*|]/g, '\\$&');

const flagRow = ({ syntax, help, repeats }) =>
  `| \`${inert(syntax)}\` | ${inert(help).replace(/</g, '\\<')}${repeats ? '; repeatable' : ''} |\n`;

/** A group of flags is listed under the first command that has it. */
function commandSection({ name, argument, description, groups, examples }) {
  const ownerOf = (group) => COMMANDS.find((command) => command.groups.includes(group)).name;
  const own = groups
    .filter((group) => ownerOf(group) === name)
    .map(({ title, flags }) => `| ${title} | Meaning |\n| --- | --- |\n${Object.values(flags).map(flagRow).join('')}`);
  const shared = groups.filter((group) => ownerOf(group) !== name).map(({ title }) => title.split(',')[0]);
  const also =
    shared.length > 0
      ? [`It also takes these groups of [${COMMANDS[0].name}](#${COMMANDS[0].name}): ${shared.join('; ')}.\n`]
      : [];
  return [
    `## ${name}\n`,
    `\`rheo ${name} ${argument[0]}\`: ${description}\n`,
    `\`\`\`sh\n${examples.join('\n')}\n\`\`\`\n`,
    ...own,
    ...also,
  ].join('\n');
}

export const commandsSection = () => COMMANDS.map(commandSection).join('\n');

function modelSection(model) {
  return modelBlocks(model).map(({ table, heading, text }) => {
    if (table) return markdownTable(table);
    return heading ? `### ${heading}\n` : `${inert(text)}\n`;
  });
}

export const modelsSection = () => listModels().flatMap(modelSection).join('\n');
