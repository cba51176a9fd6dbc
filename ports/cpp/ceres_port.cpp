// The installed Ceres's manifolds as a port:
//   cmake -S ports/cpp -B build && cmake --build build && riptrm verify --port build/ceres_port
#include <ceres/sphere_manifold.h>
#include <ceres/version.h>

#include "riptrm_ceres.hpp"

using riptrm::fromCeres;
using std::make_shared;

int main() {
  const bool geodesic = true;
  riptrm::Port port{"Ceres " CERES_VERSION_STRING};
  port.manifolds["sphere"] = [&](const riptrm::Spec& spec) {
    return fromCeres(make_shared<ceres::SphereManifold<ceres::DYNAMIC>>(spec.n), geodesic);
  };
  port.manifolds["euclidean"] = [&](const riptrm::Spec& spec) {
    return fromCeres(make_shared<ceres::EuclideanManifold<ceres::DYNAMIC>>(spec.size()), geodesic);
  };
  port.ownManifolds["QuaternionManifold"] = {fromCeres(make_shared<ceres::QuaternionManifold>(), geodesic),
                                             {{1, 0, 0, 0}, {0.5, 0.5, 0.5, 0.5}}};
  port.ownManifolds["EigenQuaternionManifold"] = {fromCeres(make_shared<ceres::EigenQuaternionManifold>(), geodesic),
                                                  {{0, 0, 0, 1}, {0.5, 0.5, 0.5, 0.5}}};
  port.ownManifolds["SubsetManifold"] = {fromCeres(make_shared<ceres::SubsetManifold>(3, std::vector{1}), geodesic),
                                         {{0, 1, 0}}};
  return port.serve();
}
