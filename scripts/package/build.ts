// npm run bundle
import bundle from './bundle.ts';

await bundle();
