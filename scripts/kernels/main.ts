// npm run kernels
import buildKernels from './build.ts';

buildKernels();
