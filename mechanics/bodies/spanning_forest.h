#pragma once

#include <functional>
#include <vector>

#include "mechanics/bodies/linkage.h"

namespace vinculum::bodies {

/// Reaches every body once, breadth first from the ground, and then from the first body of each loose part.
struct SpanningForest {
  struct Branch {
    int body = 0;
    int joint = -1;   // by which it is reached; -1 for a root
    int parent = -1;  // a branch
  };

  /// It passes only through the joints that are `usable`.
  SpanningForest(const Linkage& linkage, const std::function<bool(const Joint&)>& usable);

  std::vector<Branch> branches;  // parents come before their children
  std::vector<int> branchOf;     // of each body; fixed bodies share the ground's, which is the first
};

}  // namespace vinculum::bodies
