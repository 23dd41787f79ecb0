import { Option, type Command } from 'commander';
import {
  createMesh,
  effectiveCoefficient,
  InputError,
  type EffectiveCoefficient,
  type Image,
} from '../../index.js';
import { nameOf } from '../../io/byte-source.js';
import { FileError } from '../../io/file-error.js';
import { readImage } from '../../io/images/read.js';
import { printLine, warn } from '../console.js';
import { causeOf } from '../failure.js';
import { flagName, toCount, toNumber } from '../flags.js';
import { checkPhases, cropped, perAxis, toPhase, toSizes, type PhaseFlag } from '../image-flags.js';
import { mpiOption, readOnEveryRank, useMpi } from '../mpi.js';
import { outputOptions, planOutputs, type OutputFlags, type Outputs } from '../outputs.js';
import { Progress } from '../progress.js';
import { formatJson, formatReport, formatResults } from '../summary.js';
import { threadsOption, useThreads } from '../threads.js';

const EXAMPLE = `
Voxels that no --phase names carry nothing. The tortuosity of the pores, labelled 0, along z:
  ldg-multigrid effective scan.tif --phase 0=1 --axis z --out u.png`;

interface Flags extends OutputFlags {
  phase?: PhaseFlag[];
  axis: 'x' | 'y' | 'z';
  degree: number;
  tolerance: number;
  crop?: number[];
  voxel?: number[];
  periodic?: boolean;
  threads?: number;
  mpi?: boolean;
  json?: boolean;
}

/** The flags behind the core's arguments. The others are the image's fault. */
const FLAG_OF: Record<string, string> = {
  axis: 'axis',
  'problem.degree': 'degree',
  'options.tolerance': 'tolerance',
  'mesh.upper': 'voxel',
  'mesh.phases': 'phase',
};

export function addEffectiveCommand(program: Command): void {
  const command = program
    .command('effective')
    .description('find how well the material of a segmented image conducts along an axis')
    .argument('<image>', 'TIFF stack, PNG or .npy, or - for standard input')
    .option(
      '--phase <label=mu>',
      'a label or a range such as 0..90, and its coefficient; may be repeated',
      toPhase,
    )
    .addOption(
      new Option('--axis <axis>', 'x is the column, y the row and z the page')
        .choices(['x', 'y', 'z'])
        .makeOptionMandatory(),
    )
    .option('--degree <p>', 'the polynomial degree in each voxel', toCount, 1)
    .option('--tolerance <t>', 'the residual relative to the right-hand side', toNumber, 1e-8)
    .option('--crop <n>', 'take only the first voxels along each axis, as in 128 or 128x128x64', toSizes)
    .option('--voxel <size>', 'the sides of a voxel, as in 1x1x2.5; 1 by default', toSizes)
    .option('--periodic', 'take the image for one period of the material, along every axis')
    .addOption(threadsOption())
    .addOption(mpiOption())
    .option('--json', 'print the results and the report as JSON')
    .addHelpText('after', EXAMPLE)
    .action(run);
  for (const option of outputOptions()) command.addOption(option);
}

function solve(
  image: Image,
  phases: readonly PhaseFlag[],
  flags: Flags,
  outputs: Outputs,
): EffectiveCoefficient {
  const { axis, degree, tolerance, voxel = [1], periodic = false } = flags;
  const progress = new Progress(process.stderr);
  try {
    progress.show('Setting up');
    const mesh = createMesh({
      image,
      phases: phases.map(({ range }) => range),
      upper: perAxis('--voxel', voxel, image).map((size, k) => size * image.shape[k]),
      periodic: image.shape.map(() => periodic),
    });
    outputs.checkMesh(mesh, degree);
    return effectiveCoefficient(
      mesh,
      { degree, coefficient: phases.map(({ coefficient }) => coefficient) },
      axis,
      {
        tolerance,
        onIteration: (iteration, residual) => progress.showIteration(iteration, residual, tolerance),
      },
    );
  } finally {
    progress.clear();
  }
}

async function run(path: string, flags: Flags): Promise<void> {
  const ranks = await useMpi(flags.mpi);
  const outputs = await planOutputs(flags, ranks);
  const whole = await readOnEveryRank(ranks, [path], () => readImage(path));
  const image = flags.crop ? cropped(whole, flags.crop) : whole;
  const phases = (flags.phase ?? []).filter(({ coefficient }) => coefficient > 0);
  const ofPhases = checkPhases(nameOf(path), image, phases);
  await useThreads(flags.threads);
  let result: EffectiveCoefficient;
  try {
    result = solve(image, phases, flags, outputs);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const flag = FLAG_OF[error.argument.replace(/\[.*/, '')];
    const message = causeOf(error).replace('use fewer cells', 'use --crop');
    throw new FileError(flag ? flagName(flag) : nameOf(path), [{ message }]);
  }

  const { value, volumeFraction, solution } = result;
  const { report } = solution;
  report.warnings.unshift(
    ...ofPhases,
    ...(value === 0 ? [`No path of conducting voxels crosses the image along ${flags.axis}.`] : []),
  );
  for (const warning of report.warnings) warn(warning);
  const results = {
    value,
    volumeFraction,
    ...(phases.length === 1 && { tortuosity: (volumeFraction * phases[0].coefficient) / value }),
  };
  const summary = formatReport(report, [
    ['Image', `${image.shape.join(' x ')} voxels, degree ${flags.degree}`],
  ]);
  printLine(
    flags.json ? formatJson({ ...results, ...report }) : `${summary}\n\n${formatResults(results)}`,
    outputs.summaryStream,
  );
  await outputs.write(solution);
}
