// The only place where Eigen's decompositions are instantiated.
#include "core/linear/decompositions.h"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/error.h"

namespace vinculum {
namespace {

using Eigen::MatrixXd;

MatrixXd toEigen(const Matrix& a) {
  MatrixXd result(a.rows(), a.columns());
  std::ranges::copy(a.values(), result.data());
  return result;
}

Matrix fromEigen(const MatrixXd& a) {
  Matrix result(static_cast<int>(a.rows()), static_cast<int>(a.cols()));
  std::copy_n(a.data(), a.size(), result.values().begin());
  return result;
}

bool isFinite(const Matrix& a) {
  return std::isfinite(largestMagnitude(a.values()));
}

[[noreturn]] void failEigenvalues() {
  throw Error(Failure::Numerics,
              "the eigenvalues could not be computed; check that the model is finite here");
}

// Parlett and Reinsch: a becomes inverse(D) a D, with powers of two in D, so that it rounds nothing.
std::vector<double> balance(Matrix& a) {
  const int size = a.rows();
  std::vector<double> scales(size, 1);
  bool changed = true;
  for (int sweep = 0; changed && sweep < 20; ++sweep) {
    changed = false;
    for (int i = 0; i < size; ++i) {
      double column = 0, row = 0;
      for (int j = 0; j < size; ++j) {
        column += std::abs(a(j, i));
        row += std::abs(a(i, j));
      }
      if (column == 0 || row == 0) continue;
      const double factor = std::exp2(std::round((std::log2(row) - std::log2(column)) / 2));
      if (column * factor + row / factor >= 0.95 * (column + row)) continue;
      changed = true;
      scales[i] *= factor;
      for (int j = 0; j < size; ++j) {
        a(j, i) *= factor;
        a(i, j) /= factor;
      }
    }
  }
  return scales;
}

}  // namespace

Matrix leastSquares(const Matrix& a, const Matrix& b, double tolerance) {
  const double largest = largestMagnitude(a.values());
  if (largest == 0 || b.columns() == 0) return {a.columns(), b.columns()};
  if (!std::isfinite(largest))
    return std::numeric_limits<double>::quiet_NaN() * Matrix(a.columns(), b.columns());
  Eigen::CompleteOrthogonalDecomposition<MatrixXd> decomposition;
  decomposition.setThreshold(tolerance);
  decomposition.compute(toEigen(a));
  return fromEigen(decomposition.solve(toEigen(b)));
}

std::vector<double> leastSquares(const Matrix& a, std::span<const double> b, double tolerance) {
  const Matrix x = leastSquares(a, Matrix::fromColumn(b), tolerance);
  return {x.values().begin(), x.values().end()};
}

PivotedQr pivotedQr(const Matrix& a) {
  PivotedQr result{Matrix::identity(a.rows()), a, std::vector<int>(a.columns())};
  std::iota(result.order.begin(), result.order.end(), 0);
  if (a.values().empty()) return result;
  const Eigen::ColPivHouseholderQR<MatrixXd> decomposition(toEigen(a));
  result.q = fromEigen(decomposition.householderQ());
  for (int j = 0; j < a.columns(); ++j) {
    result.order[j] = decomposition.colsPermutation().indices()[j];
    for (int i = 0; i < a.rows(); ++i) result.r(i, j) = i <= j ? decomposition.matrixQR()(i, j) : 0;
  }
  return result;
}

Svd svd(const Matrix& a) {
  if (a.values().empty() || !isFinite(a)) {
    return {Matrix::identity(a.rows()), Matrix::identity(a.columns()),
            std::vector<double>(std::min(a.rows(), a.columns()), std::numeric_limits<double>::quiet_NaN())};
  }
  const Eigen::JacobiSVD<MatrixXd> decomposition(toEigen(a), Eigen::ComputeFullU | Eigen::ComputeFullV);
  const auto& values = decomposition.singularValues();
  return {fromEigen(decomposition.matrixU()),
          fromEigen(decomposition.matrixV()),
          {values.data(), values.data() + values.size()}};
}

int PivotedQr::rank(double tolerance) const {
  int found = 0;
  while (found < std::min(r.rows(), r.columns()) &&
         std::abs(r(found, found)) > tolerance * std::abs(r(0, 0))) {
    ++found;
  }
  return found;
}

int Svd::rank(double tolerance) const {
  return static_cast<int>(
      std::ranges::count_if(values, [&](double value) { return value > tolerance * values.front(); }));
}

Eigensystem eigensystem(const Matrix& a, bool withVectors) {
  const int size = a.rows();
  if (size == 0) return {};
  if (!isFinite(a)) failEigenvalues();
  Matrix balanced = a;
  const std::vector<double> scales = balance(balanced);
  Eigen::EigenSolver<MatrixXd> solver;
  solver.setMaxIterations(Eigen::Index{200} * size);
  if (solver.compute(toEigen(balanced), withVectors).info() != Eigen::Success) failEigenvalues();
  Eigensystem result{{solver.eigenvalues().data(), solver.eigenvalues().data() + size}, {}};
  if (!withVectors) return result;
  const Eigen::MatrixXcd vectors = solver.eigenvectors();
  for (int j = 0; j < size; ++j) {
    auto& vector = result.vectors.emplace_back(size);
    double squares = 0;
    for (int i = 0; i < size; ++i) squares += std::norm(vector[i] = vectors(i, j) * scales[i]);
    for (auto& entry : vector) entry /= std::sqrt(squares);
  }
  return result;
}

SymmetricEigensystem symmetricEigensystem(const Matrix& a) {
  if (a.rows() == 0) return {};
  if (!isFinite(a)) failEigenvalues();
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(toEigen(a));
  if (solver.info() != Eigen::Success) failEigenvalues();
  return {{solver.eigenvalues().data(), solver.eigenvalues().data() + a.rows()},
          fromEigen(solver.eigenvectors())};
}

}  // namespace vinculum
