#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mechanics/model/model.h"

namespace vinculum {

struct SweepAxis {
  std::string parameter;
  std::vector<double> values;
};

/// Reads NAME=A:B:COUNT, NAME=A:B:COUNT:log or NAME=A,B,C, in which expressions of parameters will do.
SweepAxis readAxis(std::string_view text, const Model& model);

/// Every combination of the axes' values. The last axis changes fastest.
class SweepGrid {
public:
  SweepGrid() = default;
  explicit SweepGrid(std::vector<SweepAxis> axes);

  const std::vector<SweepAxis>& axes() const { return axes_; }
  std::int64_t size() const { return size_; }
  std::vector<double> point(std::int64_t index) const;
  /// The first index of the shard "I/N", and that after its last. Shards 1 to N follow one another.
  std::pair<std::int64_t, std::int64_t> shard(std::string_view text) const;

private:
  std::vector<SweepAxis> axes_;
  std::int64_t size_ = 1;
};

}  // namespace vinculum
