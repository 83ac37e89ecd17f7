#include "mechanics/analysis/spectrum.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/linear/decompositions.h"
#include "mechanics/analysis/balance.h"

namespace vinculum {
namespace {

// Of the fastest rate in a part: what is slower cannot be told from zero.
constexpr double neutral = 2e-13;
// A rate in doubt matters if it could change the motion by this share in the course of the run.
constexpr double noticeable = 0.1;
// A rate that rounding may change by less than this share is not in doubt.
constexpr double accurate = 1e-5;

/// An eigenvalue, with the real and imaginary parts of (δq, δv / pace) as two columns.
struct Eigenpair {
  std::complex<double> value;
  Matrix shape;
};

std::vector<Eigenpair> eigenpairsOf(Matrix reduced, const Matrix& basis, double negligible) {
  // Zero eigenvalues come in Jordan chains (a change of heading makes the position drift), which an
  // eigensolver would split by a root of the rounding. So they are deflated first, one null space after
  // another.
  std::vector<Eigenpair> pairs;
  Matrix remaining = basis;
  std::vector<Matrix> lifts;  // each takes an eigenvector, times its eigenvalue, back through one deflation
  while (reduced.rows() > 0) {
    const auto [kept, null] = subspacesOf(reduced, negligible);
    if (null.columns() == 0) break;
    const Matrix shapes = remaining * null;
    for (int j = 0; j < shapes.columns(); ++j) {
      pairs.push_back({0, Matrix(shapes.rows(), 2)});
      pairs.back().shape.setBlock(0, 0, shapes.block(0, j, shapes.rows(), 1));
    }
    lifts.insert(lifts.begin(), reduced * kept);
    reduced = kept.transposed() * lifts.front();
    remaining = remaining * kept;
  }

  const auto cleaned = [&](double part) { return std::abs(part) <= negligible ? 0 : part; };
  const auto [values, vectors] = eigensystem(reduced);
  for (std::size_t k = 0; k < values.size(); ++k) {
    Matrix shape(reduced.rows(), 2);
    for (int i = 0; i < reduced.rows(); ++i) {
      shape(i, 0) = vectors[k][i].real();
      shape(i, 1) = vectors[k][i].imag();
    }
    for (const Matrix& lift : lifts) shape = lift * shape;
    pairs.push_back({{cleaned(values[k].real()), cleaned(values[k].imag())}, basis * shape});
  }
  return pairs;
}

/// The mean of a quantity over the coordinates, each counting by how much it moves.
double meanOver(const Matrix& shape, const std::vector<double>& quantity) {
  const std::vector<double> sizes = rowNorms(shape);
  double sum = 0;
  for (std::size_t i = 0; i < sizes.size(); ++i) sum += sizes[i] * sizes[i] * quantity[i % quantity.size()];
  return sum / (norm(shape) * norm(shape));
}

/// Rounding in a stiff part can split two equal frequencies into a growing and a decaying one, mirror images
/// of each other. Damping has no such image.
void mendSplitPairs(std::vector<Eigenpair>& pairs, const std::vector<double>& squaredPaces) {
  for (Eigenpair& growing : pairs) {
    const std::complex<double> value = growing.value;
    if (value.real() <= 0 || value.real() >= std::abs(value.imag())) continue;
    if (value.real() * std::abs(value) > roundingNoise * meanOver(growing.shape, squaredPaces)) continue;
    const auto image = std::ranges::find_if(pairs, [&](const Eigenpair& other) {
      return std::abs(other.value + std::conj(value)) < value.real() / 2;
    });
    if (image != pairs.end()) growing.value = image->value = {0, value.imag()};
  }
}

Mode modeOf(const Eigenpair& pair, const std::vector<double>& weights, const std::vector<double>& paces) {
  const Matrix& shape = pair.shape;
  const int count = static_cast<int>(weights.size());
  const auto entry = [&](int row) { return std::complex(shape(row, 0), shape(row, 1)); };
  // A neutral mode may be a pure change of velocity.
  const int first = norm(shape.block(0, 0, count, 2)) > 1e-10 * norm(shape) ? 0 : count;
  std::complex<double> heaviest = 0;
  double largest = 0;
  for (int i = 0; i < count; ++i) {
    if (std::abs(entry(first + i)) > std::abs(heaviest)) heaviest = entry(first + i);
    largest = std::max(largest, std::abs(entry(first + i)) / weights[i] * (first == 0 ? 1 : paces[i]));
  }
  const std::complex<double> factor = std::abs(heaviest) / heaviest / largest;
  Mode mode{pair.value};
  for (int i = 0; i < count; ++i) {
    mode.position.push_back(factor * entry(i) / weights[i]);
    mode.velocity.push_back(factor * entry(count + i) * paces[i] / weights[i]);
  }
  return mode;
}

}  // namespace

Spectrum spectrumOf(const Steady& steady, const std::vector<double>& weights, double span) {
  const SmallMotions& small = steady.small;
  const Matrix reduced =
      small.coordinates * (small.rates - blockDiagonal(steady.turning, steady.turning) * small.basis);
  const std::vector<double>& terms = steady.equations.stiffnessTerms;
  std::vector<double> squaredPaces, hiddenSquares;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    squaredPaces.push_back(steady.paces[i] * steady.paces[i]);
    hiddenSquares.push_back(neutral * std::min(squaredPaces[i], terms[i]) + roundingNoise * terms[i]);
  }

  // A stiff spring that is still a little stretched stiffens the slow motions, as rounding does.
  const Equations& force = steady.equations.force;
  const double epsilon = std::numeric_limits<double>::epsilon(), left = norm(force.value) / force.size;
  const double rounding = left <= nearlyBalanced ? std::max(left, epsilon) : epsilon;
  Spectrum spectrum;
  double hiddenBelow = 0, doubt = 0, doubtfulRate = 0;
  for (const Indices& part : linkedColumns(reduced.rows(), {}, {&reduced})) {
    const Matrix own = rowsOf(columnsOf(reduced, part), part), basis = columnsOf(small.basis, part);
    double pace = 0;
    for (const int row : rowsUsing(small.basis, part))
      pace = std::max(pace, steady.paces[row % terms.size()]);
    const double negligible = neutral * (pace + largestMagnitude(own.values()));
    std::vector<Eigenpair> pairs = eigenpairsOf(own, basis, negligible);
    mendSplitPairs(pairs, squaredPaces);
    for (const Eigenpair& pair : pairs) {
      spectrum.modes.push_back(modeOf(pair, weights, steady.paces));
      const double hidden = std::max(negligible, std::sqrt(meanOver(pair.shape, hiddenSquares)));
      if (hidden * span < noticeable) continue;
      if (pair.value == 0.0) {
        hiddenBelow = std::max(hiddenBelow, hidden);
        continue;
      }
      // A rate's square is a stiffness, whose rounding is that of its terms.
      const double share = rounding * meanOver(pair.shape, terms) / (2 * std::norm(pair.value));
      if (share > doubt) std::tie(doubt, doubtfulRate) = std::pair(share, std::abs(pair.value));
    }
  }
  std::ranges::stable_sort(spectrum.modes, {}, [](const Mode& mode) {
    return std::tuple(std::abs(mode.eigenvalue), -mode.eigenvalue.real());
  });

  const char* const advice = "Make the stiffest part softer, or replace it by a constraint.";
  if (hiddenBelow > 0) {
    spectrum.warning = fmt::format(
        "Beside so stiff a part, rounding hides rates below {:.2g} 1/s: an eigenvalue given as 0 may be any "
        "of "
        "those, and unstable. {}",
        hiddenBelow, advice);
  } else if (doubt > accurate) {
    spectrum.warning =
        fmt::format("Beside so stiff a part, rounding leaves the rate {:.4g} 1/s in doubt by {:.1g} 1/s. {}",
                    doubtfulRate, doubt * doubtfulRate, advice);
  }
  return spectrum;
}

}  // namespace vinculum
