import { ANALYSES } from '../../analysis/findings/registry.js';
import { modelsCalled } from '../../analysis/selection/families.js';
import { oneOf, refuseOption } from '../../base/errors.js';
import { FITTED_KINDS } from '../../data/kinds.js';
import type { ModelInfo } from '../../models/model.js';
import { getModel, listModels } from '../../models/registry.js';
import { jsonLines } from '../../output/record/load-save.js';
import type { Block } from '../../output/tables/blocks.js';
import { definitionBlocks } from '../../output/tables/finding-blocks.js';
import { familyBlocks, modelBlocks, modelListBlocks, transformBlocks } from '../../output/tables/registry-blocks.js';
import { renderText } from '../../output/tables/terminal-text.js';
import { findTransform, listTransforms } from '../../transforms/registry.js';
import type { SimpleCommand } from '../command.js';
import { print, report, styleFor, wantsColour } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { given } from '../flags/parse-values.js';
import { PLUGIN } from '../flags/reading.js';
import { OUTPUT } from '../flags/results.js';
import { EXPERIMENT } from '../flags/saved-fits.js';

const { json } = OUTPUT.flags;

async function show(entries: readonly object[], blocks: Block[], flags: Flags): Promise<number> {
  print(flags.json ? jsonLines(entries) : renderText(blocks, await styleFor(wantsColour(1))));
  return 0;
}

/** A family, or `all`, gives a table of its members that are `listed`. A model's own name comes first. */
function described(name: string, listed: readonly ModelInfo[]): { models: ModelInfo[]; blocks: Block[] } {
  const members = modelsCalled(name)?.map((member) => member.name);
  if (members) {
    const models = listed.filter((model) => members.includes(model.name));
    if (models.length === 0) refuseOption(`no ${name} model serves that kind of test. Leave out --kind.`);
    return { models, blocks: familyBlocks(models) };
  }
  const model = getModel(name);
  if (!listed.some((one) => one.name === model.name))
    report([{ level: 'warning', text: `${model.name} does not serve the test that --kind names.` }]);
  return { models: [model], blocks: modelBlocks(model) };
}

export const modelsCommand: SimpleCommand = {
  name: 'models',
  argument: ['[name...]', 'a model or a family to describe, or all'],
  brief: 'list the models',
  description: 'List the models, or describe one or a family.',
  groups: [
    {
      title: 'Options',
      flags: {
        kind: {
          ...EXPERIMENT.kind,
          help: 'only those for this kind of test',
          brief: 'only those for this test, such as flow or creep',
        },
        json,
        ...PLUGIN,
      },
    },
  ],
  examples: ['rheo models --kind flow', 'rheo models polymer', 'rheo models fractional_zener'],
  run(names, flags) {
    const listed = listModels(given('--kind', flags.kind, (flag, text) => oneOf(flag, text, FITTED_KINDS)));
    if (names.length === 0) return show(listed, modelListBlocks(listed), flags);
    const parts = names.map((name) => described(name, listed));
    const models = parts.flatMap((part) => part.models);
    const blocks = parts.flatMap((part) => part.blocks);
    return show(models, blocks, flags);
  },
};

export const transformsCommand: SimpleCommand = {
  name: 'transforms',
  argument: ['[name...]', 'a transform to describe'],
  brief: 'list the transforms',
  description: 'List the transforms and their options, or describe one.',
  groups: [{ title: 'Options', flags: { json, ...PLUGIN } }],
  examples: ['rheo transforms', 'rheo transforms mastercurve'],
  run(names, flags) {
    const wanted = names.map((name) => findTransform(name).name);
    const transforms = listTransforms().filter(({ name }) => wanted.length === 0 || wanted.includes(name));
    return show(transforms, transforms.flatMap(transformBlocks), flags);
  },
};

export const testNames = (): string[] => [...new Set(ANALYSES.map(({ name }) => name))];

export const findingsCommand: SimpleCommand = {
  name: 'findings',
  argument: ['[test...]', 'a test to describe'],
  brief: 'define the numbers that analyze gives',
  description: 'Define the findings that analyze gives, with their variants and sources.',
  groups: [{ title: 'Options', flags: { json } }],
  examples: ['rheo findings', 'rheo findings amplitude_sweep'],
  run(names, flags) {
    const wanted = names.map((name) => oneOf('the test', name, testNames()));
    const analyses = ANALYSES.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
    return show(analyses, analyses.flatMap(definitionBlocks), flags);
  },
};
