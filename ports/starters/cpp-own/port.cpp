// A starter port for a manifold and a function of your own. Replace these functions with calls into your library.
//   cmake -S . -B build && cmake --build build && riptrm verify --port build/port
#include "riptrm.hpp"

// A turn of the plane is held as (cos, sin), and a tangent as one angle. Eigen::Vector2d would do as well.
using Turn = std::array<double, 2>;

Turn plus(const Turn& x, double angle) {
  return {x[0] * std::cos(angle) - x[1] * std::sin(angle), x[0] * std::sin(angle) + x[1] * std::cos(angle)};
}

double minus(const Turn& z, const Turn& x) { return std::atan2(x[0] * z[1] - x[1] * z[0], x[0] * z[0] + x[1] * z[1]); }

int main() {
  riptrm::Port port{"my C++ manifold"};

  // If your tangents have the shape of a point, fill in a riptrm::Manifold instead.
  riptrm::PlusMinus turns{1, plus, minus};
  turns.geodesic = true;
  port.ownManifolds["turns"] = {turns, {{1, 0}, {0.6, 0.8}}};

  // Derivatives are Riemannian, and have the shape of a point. `velocity` converts from minimal coordinates.
  port.ownFunctions["sine"] = {riptrm::Spec::own("turns"), [](const Turn& x) { return x[1]; },
                               [=](const Turn& x) { return turns.velocity(x, x[0]); },
                               [](const Turn& x, const Turn& v) {
                                 return Turn{-x[1] * v[0], -x[1] * v[1]};
                               }};
  return port.serve();
}
