import { DEGREES, DIMENSIONS, sizeName, standardSize, type BoxSize } from '../cases.js';
import { measureMemory } from '../measure/memory.js';
import { measurePoisson, type Rival } from '../measure/poisson.js';
import { inRounds } from '../measure/rounds.js';
import { Sampler } from '../measure/sampler.js';
import { step37 } from '../peers/dealii/index.js';
import type { Settings } from '../settings.js';
import { varyingCase } from '../workloads/varying.js';
import { checkBelow, poissonWorkload } from '../workloads/workload.js';
import { BYTES, PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

const CENTRE_TOLERANCE = 1e-6;

async function besidePeer(size: BoxSize, settings: Settings): Promise<Row[]> {
  // First, because the peak of a process never falls.
  const { bytesPerUnknown } = await measureMemory(varyingCase, size);
  const rival: Rival = {
    peer: step37,
    size,
    check: (theirs, ours) =>
      checkBelow(
        `The distance from the centre value of ${step37.name}`,
        Math.abs(ours.centre! - theirs.centre!),
        CENTRE_TOLERANCE,
      ),
  };
  const [ours, ...theirs] = await measurePoisson(varyingCase(size), settings, rival);
  return [{ ...ours, bytesPerUnknown }, ...theirs];
}

async function besideConstant(size: BoxSize, settings: Settings): Promise<Row[]> {
  const samplers = [varyingCase(size), varyingCase(size, 1)].map(
    (given) => new Sampler(poissonWorkload(given)),
  );
  await inRounds(settings, async () => {
    for (const sampler of samplers) await sampler.sample();
  });
  const [varying, constant] = samplers.map((sampler) => sampler.summary());
  return [
    { ...varying, constantSeconds: constant.seconds, overConstant: varying.seconds / constant.seconds },
  ];
}

export const varyingSuite: Suite = {
  name: 'varying',
  title: "Set-up plus solve of step-37's problem, whose μ varies, on one thread",
  columns: [
    ...WHOLE_SOLVE,
    BYTES,
    { key: 'centre', title: 'centre', format: (value) => value.toFixed(9) },
    { key: 'overConstant', title: 'over constant μ' },
  ],
  metric: PER_UNKNOWN,
  cases: (settings): Case[] => [
    ...DIMENSIONS.map((dimension) => standardSize(dimension, 3, settings)).map((size) => ({
      name: `peer ${sizeName(size)}`,
      run: () => besidePeer(size, settings),
    })),
    ...DIMENSIONS.flatMap((dimension) =>
      DEGREES.map((degree) => standardSize(dimension, degree, settings)),
    ).map((size) => ({ name: `ratio ${sizeName(size)}`, run: () => besideConstant(size, settings) })),
  ],
};
