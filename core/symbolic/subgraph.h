#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// The nodes that some expressions depend on, numbered from 0 with operands first. Work arrays of this size
/// keep a pass over a small expression cheap, however large its graph.
class Subgraph {
public:
  explicit Subgraph(std::span<const Expr> roots) {
    if (roots.empty()) return;
    graph_ = &roots.front().graph();
    ids_ = graph_->reachable(roots);
    if (ids_.size() * 16 < ids_.back()) return;
    positions_.assign(ids_.back() + 1, -1);
    for (int at = 0; at < size(); ++at) positions_[ids_[at]] = at;
  }

  int size() const { return static_cast<int>(ids_.size()); }
  Expr operator[](int position) const { return {graph_, ids_[position]}; }

  /// -1 for a node that is not here.
  int position(Expr node) const {
    if (!positions_.empty()) return node.id() < positions_.size() ? positions_[node.id()] : -1;
    const auto found = std::lower_bound(ids_.begin(), ids_.end(), node.id());
    return found != ids_.end() && *found == node.id() ? static_cast<int>(found - ids_.begin()) : -1;
  }

  /// A work array that holds values[i] at the position of nodes[i], and `others` elsewhere.
  template <typename T>
  std::vector<T> scatter(std::span<const Expr> nodes, std::span<const T> values, T others = {}) const {
    std::vector<T> work(ids_.size(), others);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (const int at = position(nodes[i]); at >= 0) work[at] = values[i];
    }
    return work;
  }

  template <typename T>
  std::vector<T> gather(std::span<const Expr> nodes, const std::vector<T>& work) const {
    std::vector<T> values;
    values.reserve(nodes.size());
    for (const Expr node : nodes) values.push_back(work[position(node)]);
    return values;
  }

private:
  Graph* graph_ = nullptr;
  std::vector<std::uint32_t> ids_;
  std::vector<int> positions_;  // by id; empty when a search is cheaper than the table
};

}  // namespace vinculum
