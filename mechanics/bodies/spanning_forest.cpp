#include "mechanics/bodies/spanning_forest.h"

namespace vinculum::bodies {

SpanningForest::SpanningForest(const Linkage& linkage, const std::function<bool(const Joint&)>& usable)
    : branchOf(linkage.bodies.size(), -1) {
  const int count = static_cast<int>(linkage.bodies.size());
  std::vector<std::vector<int>> jointsOf(count);
  for (int j = 0; j < std::ssize(linkage.joints); ++j) {
    if (!usable(linkage.joints[j])) continue;
    for (const int body : linkage.joints[j].bodies)
      jointsOf[linkage.bodies[body].anchored ? 0 : body].push_back(j);
  }
  for (int body = 1; body < count; ++body) {
    if (linkage.bodies[body].anchored) branchOf[body] = 0;
  }
  const auto reach = [&](Branch branch) {
    if (branchOf[branch.body] >= 0) return;
    branchOf[branch.body] = static_cast<int>(branches.size());
    branches.push_back(branch);
  };
  for (int root = 0, next = 0; root < count; ++root) {
    for (reach({root}); next < std::ssize(branches); ++next) {
      for (const int joint : jointsOf[branches[next].body]) {
        for (const int body : linkage.joints[joint].bodies) reach({body, joint, next});
      }
    }
  }
}

}  // namespace vinculum::bodies
