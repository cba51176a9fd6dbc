// The rest of the C++ kit, through Eigen. The argument chooses the port.
#include <Eigen/Geometry>

#include "../cpp/riptrm.hpp"

using Eigen::Matrix3d, Eigen::MatrixXd, Eigen::Vector3d, Eigen::VectorXd;

/// Rotation vectors for tangents, and no Jacobian.
riptrm::PlusMinus rotations(double turn) {
  riptrm::PlusMinus m{3, [](const Matrix3d& x, const Vector3d& delta) -> Matrix3d {
                        return x * Eigen::AngleAxisd(delta.norm(), delta.normalized()).toRotationMatrix();
                      }};
  m.minus = [turn](const Matrix3d& z, const Matrix3d& x) -> Vector3d {
    const Eigen::AngleAxisd between(x.transpose() * z);
    return turn * between.angle() * between.axis();
  };
  m.geodesic = true;
  return m;
}

riptrm::Manifold stiefel(const riptrm::Spec&) {
  riptrm::Manifold m;
  m.project = [](const MatrixXd& x, const MatrixXd& a) -> MatrixXd {
    return a - x * (x.transpose() * a + a.transpose() * x) / 2;
  };
  return m;
}

riptrm::Barrier barrier(const riptrm::Problem& problem, VectorXd x, VectorXd y, double mu, VectorXd d) {
  double merit = problem.objective.value(x);
  VectorXd egrad = problem.objective.gradient(x), dy = y;
  for (int i = 0; i < y.size(); ++i) {
    const double g = problem.constraints[i].value(x);
    const VectorXd normal = problem.constraints[i].gradient(x);
    merit -= mu * std::log(g);
    egrad -= mu / g * normal;
    dy[i] = (mu - y[i] * normal.dot(d)) / g - y[i];
  }
  return {merit, problem.manifold.project(x, egrad), {}, dy};
}

int main(int, char** arguments) {
  const std::string which = arguments[1];
  riptrm::Port port{"a \"C++\" port\n" + which};
  if (which == "trace") {
    riptrm::Trace trace(arguments[2], R"({"format": "riptrm-problem/1", "manifold": {"kind": "euclidean", "n": 1},
      "objective": {"polynomial": [[1, 0, 0]]}, "constraints": []})",
                        R"({"step": "other"})", {"radius"});
    trace.record({0, 1, {4}, {}, {-1}, {3}});
    trace.record({0, 3, {3}, {}, {-3}, {0}});
    trace.finish({{0}, {}, "converged"});
    return 0;
  }
  if (which == "matrices") {
    port.manifolds["stiefel"] = stiefel;
    port.products = true;
  } else if (which == "barrier") {
    port.manifolds["euclidean"] = [](const riptrm::Spec&) {
      riptrm::Manifold m;
      m.project = [](const VectorXd& x, const VectorXd& a) { return 0 * x + a; };
      return m;
    };
    port.barrier = barrier;
    port.clip = [](Eigen::ArrayXd y, Eigen::ArrayXd dy, Eigen::ArrayXd g, double mu,
                   const riptrm::Options& options) -> VectorXd {
      const Eigen::ArrayXd upper = y.max(options["clipUpper"] * g.inverse().max(std::max(1.0, 1 / mu)));
      return (y + dy).min(upper).max(options["clipLower"] * y.min(mu / g).min(1));
    };
  } else if (which == "single") {
    riptrm::Manifold m;
    m.project = [](const Eigen::Vector3f& x, const Eigen::Vector3f& a) -> Eigen::Vector3f { return a - x.dot(a) * x; };
    port.instances = {{{"sphere", 3}, m}};
    port.precision = "single";
  } else {
    const double error = which == "wrong" ? 1.01 : 1;
    port.instances = {{{"rotations", 3}, rotations(error)}};
    riptrm::PlusMinus own = rotations(1);
    own.coordinateMetric = true;
    port.ownManifolds["SO(3)"] = {own, {Matrix3d::Identity()}};
    port.ownFunctions["height"] = {
        {"sphere", 3},
        [](const Vector3d& x) { return x.z(); },
        [error](const Vector3d& x) -> Vector3d { return error * (Vector3d::UnitZ() - x.z() * x); },
        [](const Vector3d& x, const Vector3d& v) -> Vector3d { return -x.z() * v; }};
  }
  return port.serve();
}
