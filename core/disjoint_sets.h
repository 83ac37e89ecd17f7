#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace vinculum {

/// The numbers below a count, at first each in a set of its own.
class DisjointSets {
public:
  explicit DisjointSets(std::size_t count) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The lowest member of its set.
  int find(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

private:
  std::vector<int> parents_;
};

}  // namespace vinculum
