// A whole constrained solver: an augmented Lagrangian method with Newton steps, which treats bounds as constraints.
//   g++ -std=c++17 -I /usr/include/eigen3 example_solver.cpp -o solver && riptrm verify --port ./solver
#include <Eigen/Eigenvalues>

#include "riptrm.hpp"

using Eigen::MatrixXd, Eigen::VectorXd;

riptrm::Solution solve(const riptrm::Problem& problem, VectorXd x, VectorXd, const riptrm::Options& options,
                       const riptrm::Recorder&) {
  const riptrm::SmoothFunction& f = problem.objective;
  const int n = x.size(), m = problem.constraints.size(), limit = options["maxIterations"];
  VectorXd least = VectorXd::Zero(m + 2 * n), y = least, slacks = least;
  for (int i = 0; i < m; ++i) least[i] = problem.equality[i] ? -HUGE_VAL : 0;
  double rho = 10;
  const auto multipliers = [&](const VectorXd& x) -> VectorXd {
    slacks << problem.values(x).as<VectorXd>(), x - problem.lower.as<VectorXd>(), problem.upper.as<VectorXd>() - x;
    return (y - rho * slacks).binaryExpr(least, [](double w, double floor) { return w < floor ? floor : w; });
  };
  const auto merit = [&](const VectorXd& x) { return f.value(x) + multipliers(x).squaredNorm() / (2 * rho); };
  for (int k = 0; k < limit; ++k) {
    MatrixXd J(m + 2 * n, n);
    J << problem.jacobian(x).as<MatrixXd>(), MatrixXd::Identity(n, n), -MatrixXd::Identity(n, n);
    const VectorXd w = multipliers(x), gradient = f.gradient(x).as<VectorXd>() - J.transpose() * w;
    const double before = merit(x), violation = (w - y).norm() / rho;
    if (std::hypot(gradient.norm(), violation) <= options["tolerance"]) return {x, w.head(m), "converged", f.value(x), k};
    const VectorXd active = (w.array() > least.array()).cast<double>();
    MatrixXd H = f.hessian(x).as<MatrixXd>() + rho * J.transpose() * active.asDiagonal() * J;
    for (int i = 0; i < m; ++i) H -= w[i] * problem.constraints[i].hessian(x).as<MatrixXd>();
    if (!(x.norm() + rho + H.norm() + gradient.norm() < 1e14)) return {x, {}, "failed"};
    if (gradient.norm() <= violation) {
      y = w;
      rho *= 2;
      continue;
    }
    const Eigen::SelfAdjointEigenSolver<MatrixXd> eigen(H);
    const MatrixXd& V = eigen.eigenvectors();
    VectorXd d = -V * (V.transpose() * gradient).cwiseQuotient(eigen.eigenvalues().cwiseAbs().cwiseMax(1e-12));
    while (!(merit(x + d) <= before + 1e-4 * gradient.dot(d) + 1e-14 * std::abs(before)))
      if ((d /= 2).norm() <= 1e-14 * (1 + x.norm())) return {x, {}, "stalled"};
    x += d;
  }
  return {x, {}, "limit", {}, limit};
}

int main() {
  riptrm::Port port{"AL"};
  port.manifolds["euclidean"] = [](const riptrm::Spec&) { return riptrm::Manifold(); };
  port.solve = solve;
  port.accepts = {"equalities", "bounds", "anyStart", "callbacks"};
  return port.serve();
}
