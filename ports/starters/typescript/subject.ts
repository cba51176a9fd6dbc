// A starter port. Replace these functions with calls into your solver, and delete those that it lacks.
//   riptrm verify --module ./subject.ts
import type { Subject } from 'riptrm/properties';

const dot = (u: number[], v: number[]): number => u.reduce((total, ui, i) => total + ui * v[i], 0);
const scale = (t: number, v: number[]): number[] => v.map((vi) => t * vi);
const addScaled = (u: number[], t: number, v: number[]): number[] => u.map((ui, i) => ui + t * v[i]);
const project = (x: number[], a: number[]): number[] => addScaled(a, -dot(x, a), x);

const subject: Subject = {
  describe: () => ({ protocol: 1, name: 'my TypeScript port', manifolds: ['sphere'], steps: ['cauchy'] }),

  // Only the manifolds and steps listed above are asked about. Also possible: exp, log, distance and transport.
  dimension: ({ manifold }) => ('n' in manifold ? manifold.n - 1 : NaN),
  inner: ({ u, v }) => dot(u, v),
  project: ({ x, a }) => project(x, a),
  retract({ x, v }) {
    const moved = addScaled(x, 1, v);
    return scale(1 / Math.hypot(...moved), moved);
  },
  gradient: ({ x, egrad }) => project(x, egrad),
  hessian: ({ x, egrad, ehess, v }) => project(x, addScaled(ehess, -dot(x, egrad), v)),

  // The minimiser of c·d + d·Hd/2 along −c, within the radius.
  step({ H, c, radius }) {
    const slope = Math.hypot(...c);
    if (slope === 0) return c;
    const downhill = scale(-1 / slope, c);
    const image = H.map((row) => dot(row, downhill));
    const curvature = dot(downhill, image);
    return scale(slope < radius * curvature ? slope / curvature : radius, downhill);
  },

  // The multipliers after an accepted step. g is taken at the new point.
  clip: ({ y, dy, g, mu, options: { clipLower, clipUpper } }) =>
    y.map((yi, i) => {
      const lower = clipLower * Math.min(1, yi, mu / g[i]);
      const upper = Math.max(clipUpper, yi, clipUpper / mu, clipUpper / g[i]);
      return Math.max(lower, Math.min(upper, yi + dy[i]));
    }),

  // To have the model and whole runs judged, add barrier({ problem, x, y, mu, d }) and solve({ problem, x, y, options }).
};

export default subject;
