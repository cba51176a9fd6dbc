// A starter port. Replace these functions with calls into your solver, and delete those that it lacks.
//   cmake -S . -B build && cmake --build build && riptrm verify --port build/port
#include <numeric>

#include "riptrm.hpp"

// Eigen::VectorXd, Eigen::MatrixXd or Eigen::Matrix3f would do as well.
using Vector = std::vector<double>;

double dot(const Vector& u, const Vector& v) { return std::inner_product(u.begin(), u.end(), v.begin(), 0.0); }

/// a·u + b·v
Vector combine(double a, Vector u, double b, const Vector& v) {
  for (std::size_t k = 0; k < u.size(); ++k) u[k] = a * u[k] + b * v[k];
  return u;
}

Vector project(const Vector& x, const Vector& a) { return combine(1, a, -dot(x, a), x); }

/// Also possible: exp, log, distance and transport. With Plus and Minus, return a riptrm::PlusMinus instead.
riptrm::Manifold sphere(const riptrm::Spec& spec) {
  riptrm::Manifold m;
  m.dimension = spec.n - 1;
  m.inner = [](const Vector&, const Vector& u, const Vector& v) { return dot(u, v); };
  m.project = project;
  m.retract = [](const Vector& x, const Vector& v) {
    const Vector z = combine(1, x, 1, v);
    return combine(1 / std::sqrt(dot(z, z)), z, 0, z);
  };
  m.gradient = project;
  m.hessian = [](const Vector& x, const Vector& egrad, const Vector& ehess, const Vector& v) {
    return project(x, combine(1, ehess, -dot(x, egrad), v));
  };
  return m;
}

/// The minimiser of c·d + d·Hd/2 along −c, within the radius. H comes row by row.
Vector cauchy(const Vector& H, const Vector& c, double radius) {
  const double slope = std::sqrt(dot(c, c));
  if (slope == 0) return c;
  const Vector downhill = combine(-1 / slope, c, 0, c);
  double curvature = 0;
  for (std::size_t k = 0; k < H.size(); ++k) curvature += downhill[k / c.size()] * H[k] * downhill[k % c.size()];
  return combine(slope < radius * curvature ? slope / curvature : radius, downhill, 0, c);
}

/// A trust-region method with Cauchy steps, no constraints, and a radius rule of its own.
riptrm::Solution solve(const riptrm::Problem& problem, riptrm::Array x, riptrm::Array, const riptrm::Options& options,
                       const riptrm::Recorder& record) {
  const riptrm::Manifold& m = problem.manifold;
  const riptrm::SmoothFunction& f = problem.objective;
  double radius = options["radius0"];
  for (int iteration = 0;; ++iteration) {
    const Vector c = m.gradient(x, f.gradient(x));
    const double slope = std::sqrt(dot(c, c));
    if (slope <= options["tolerance"]) return {x, {}, "converged"};
    if (iteration == options["maxIterations"]) return {x, {}, "limit"};

    const Vector downhill = m.project(x, combine(-1 / slope, c, 0, c));
    const double curvature = dot(downhill, m.hessian(x, f.gradient(x), f.hessian(x, downhill), downhill));
    const double length = slope < radius * curvature ? slope / curvature : radius;
    const Vector d = combine(length, downhill, 0, c);
    const riptrm::Array trial = m.retract(x, d);
    record({0, radius, x, {}, d, trial});

    // Once both reductions are only rounding, their ratio is 1.
    const double noise = 1e-13 * std::max(1.0, std::abs(f.value(x)));
    const double ratio = (f.value(x) - f.value(trial) + noise) / (length * (slope - curvature * length / 2) + noise);
    if (ratio > 0.1) x = trial;
    radius = ratio > 0.5 ? std::min(options["maxRadius"], std::max(radius, 3 * length)) : length / 2;
  }
}

int main() {
  riptrm::Port port{"my C++ port"};
  port.manifolds["sphere"] = sphere;
  port.products = true;
  port.steps["cauchy"] = cauchy;
  port.solve = solve;
  port.constraints = false;
  port.ownRules = {"radius"};
  return port.serve();
}
