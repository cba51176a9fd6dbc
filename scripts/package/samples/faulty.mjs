// The subject that the stored report and counterexample are about.
export default {
  describe: () => ({ protocol: 1, name: 'no projection', manifolds: ['sphere'], steps: [] }),
  project: ({ a }) => a,
};
