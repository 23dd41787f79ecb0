export { inverseFactor, invertBlocks } from './block-inverse';
export { sumBlockProducts } from './block-products';
export { factorEnvelope, solveEnvelope } from './envelope-cholesky';
export { gemm } from './gemm';
export { multiply, relax } from './rows';
export { setScratch } from './scratch';
export { clearDeferred, relaxChunks } from './sweeps';
export { clear, combine32, combine64, descend, dot32, dot64, narrow, patternAdd, patternDot, scatterSigns, sumOfMagnitudes, weightedSquares } from './vectors';
export { copyBlock } from './block-copy';
