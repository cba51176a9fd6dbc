// mirror_solver.py, in C++.
#include "../cpp/riptrm.hpp"

using riptrm::Array, riptrm::detail::times;

riptrm::Solution solve(const riptrm::Problem& problem, Array x, Array, const riptrm::Options&, const riptrm::Recorder&) {
  const Array g = problem.values(x);
  const riptrm::SmoothFunction& f = problem.objective;
  riptrm::Solution solution{x, {}, "infeasible", f.value(x)};
  solution.iterations = std::count(problem.equality.begin(), problem.equality.end(), true);
  solution.iterates = {{problem.lower}, {problem.upper}, {f.gradient(x)}, {f.hessian(x, x)}, {times(f.hessian(x), x)}};
  Array row = problem.jacobian(x);
  row.data.resize(x.size());
  solution.iterates.push_back({row, g});
  return solution;
}

int main() {
  riptrm::Port port{"mirror"};
  port.manifolds["euclidean"] = [](const riptrm::Spec&) { return riptrm::Manifold(); };
  port.steps["tcg"] = [](Array, Array c, double) { return c; };
  port.preconditioned = [](Array, Array c, double, Array P) { return times(P, c); };
  port.solve = solve;
  port.accepts = {};
  port.promises = {"feasible"};
  port.inequalities = false;
  port.timeouts["solve"] = 99;
  return port.serve();
}
