// Any ceres::Manifold, for a riptrm::Port. Needs Ceres 2.1 or later.
#pragma once

#include <ceres/manifold.h>

#include <memory>

#include "riptrm.hpp"

namespace riptrm {

/// Plus, Minus and both their Jacobians are checked. `geodesic` holds Plus and Minus to be exp and log.
inline PlusMinus fromCeres(std::shared_ptr<const ceres::Manifold> m, bool geodesic = false) {
  const int ambient = m->AmbientSize(), tangent = m->TangentSize();
  const auto filled = [](const char* name, int size, auto fill) {
    std::vector<double> result(size);
    if (!fill(result.data())) throw std::runtime_error(std::string(name) + " returns false");
    return result;
  };
  const auto point = [ambient](const Array& x) {
    x.expect(ambient);
    return x.data.data();
  };
  PlusMinus adapted{tangent, [=](Array x, Array delta) {
                      return filled("Plus", ambient,
                                    [&](double* z) { return m->Plus(point(x), delta.data.data(), z); });
                    }};
  adapted.minus = [=](Array z, Array x) {
    return filled("Minus", tangent, [&](double* delta) { return m->Minus(point(z), point(x), delta); });
  };
  adapted.plusJacobian = [=](Array x) {
    return filled("PlusJacobian", ambient * tangent, [&](double* J) { return m->PlusJacobian(point(x), J); });
  };
  adapted.minusJacobian = [=](Array x) {
    return filled("MinusJacobian", ambient * tangent, [&](double* J) { return m->MinusJacobian(point(x), J); });
  };
  adapted.geodesic = geodesic;
  return adapted;
}

}  // namespace riptrm
