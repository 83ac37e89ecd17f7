#pragma once

#include <random>

#include "core/linear/matrix.h"

namespace vinculum {

/// A seeded source of matrices with entries from -1 to 1.
class RandomMatrices {
public:
  Matrix operator()(int rows, int columns) {
    Matrix a(rows, columns);
    for (double& value : a.values()) value = std::uniform_real_distribution(-1.0, 1.0)(random_);
    return a;
  }

private:
  std::mt19937 random_{7};
};

}  // namespace vinculum
