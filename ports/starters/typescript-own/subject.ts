// A manifold and a function of your own. Replace these with yours: only inner, project and retract are required.
//   riptrm verify --module ./subject.ts
import type { Subject } from 'riptrm/properties';

// The ellipsoid Σ wᵢxᵢ² = 1, with the metric Σ wᵢuᵢvᵢ.
const WEIGHTS = [1, 2, 4];
const inner = (u: number[], v: number[]): number => u.reduce((total, ui, i) => total + WEIGHTS[i] * ui * v[i], 0);
const project = (x: number[], a: number[]): number[] => a.map((ai, i) => ai - inner(x, a) * x[i]);

const subject: Subject = {
  describe: () => ({
    protocol: 1,
    name: 'my manifold',
    manifolds: [],
    steps: [],
    // Within twice the reach of the points all is defined, and geodesics as long as the reach are shortest.
    ownManifolds: [{ name: 'ellipsoid', points: [[1, 0, 0]], reach: 1 }],
    ownFunctions: [{ name: 'quartic', manifold: { kind: 'own', name: 'ellipsoid' } }],
  }),

  // Also possible: gradient, hessian, exp, log, distance, transport, inverseRetract and vectorTransport.
  dimension: () => 2,
  inner: ({ u, v }) => inner(u, v),
  project: ({ x, a }) => project(x, a),
  retract({ x, v }) {
    const moved = x.map((xi, i) => xi + v[i]);
    return moved.map((yi) => yi / Math.sqrt(inner(moved, moved)));
  },

  // The gradient is the Riemannian one. Also possible: functionHessian({ x, v }).
  value: ({ x }) => x.reduce((total, xi) => total + xi ** 4, 0),
  functionGradient({ x }) {
    const raised = x.map((xi, i) => (4 * xi ** 3) / WEIGHTS[i]);
    return project(x, raised);
  },
};

export default subject;
