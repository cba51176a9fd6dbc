// npm run bench -- [--data DIR] [--collection FILE] [part…]
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Argument, program } from 'commander';
import { benchAccuracy } from './accuracy.ts';
import { benchCertificates } from './certificates.ts';
import { benchConstrained } from './collections.ts';
import { benchFactorisations } from './factorisations.ts';
import { benchInterfaces } from './interfaces.ts';
import { benchLarge } from './large.ts';
import { benchSaddles } from './saddles.ts';
import { benchScale } from './scale.ts';
import { benchSpeed } from './speed.ts';
import { benchJobs, benchOwn, benchVerify } from './suite.ts';

const PARTS: Record<string, (data?: string) => string | Promise<string>> = {
  accuracy: benchAccuracy,
  speed: benchSpeed,
  large: benchLarge,
  scale: benchScale,
  factorisations: benchFactorisations,
  saddles: benchSaddles,
  constrained: () => benchConstrained(program.opts<{ collection: string[] }>().collection),
  certificates: () => benchCertificates(program.opts<{ collection: string[] }>().collection),
  verify: benchVerify,
  own: benchOwn,
  jobs: benchJobs,
  interfaces: benchInterfaces,
};

program
  .name('npm run bench --')
  .description('measure the solver and the suite, and print Markdown tables')
  .addArgument(new Argument('[part...]', 'default: all').choices(Object.keys(PARTS)))
  .option(
    '--data <dir>',
    "holds the authors' files in stable-system/ and nonnegative-pca/ (default: generate instances)",
  )
  .option(
    '--collection <file>',
    'problems for the parts "constrained" and "certificates"; may be repeated',
    (path, paths: string[]) => [...paths, path],
    [],
  )
  .parse();

const { data } = program.opts<{ data?: string }>();
const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`;
console.log(`${machine}; ${data ? "the authors' instances" : 'generated instances'}.`);
for (const part of program.args.length > 0 ? program.args : Object.keys(PARTS)) {
  console.log(`\n## ${part}\n`);
  try {
    console.log(await PARTS[part](data));
  } catch (error) {
    // One part that cannot run, for want of Python say, does not cost the others.
    console.error(`Not measured: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
