#pragma once

// Linear algebra across and along the lanes; see pack.h for how it is compiled.

#include "core/simd/kernels.h"
#include "core/simd/pack.h"

namespace vinculum {
namespace {

/// Several rows at once share the matrix's loads and hide the latency of the sums.
template <typename P, int Rows>
[[gnu::always_inline]] inline void combineRows(const Combination& terms, Lanes* result, int at) {
  P sums[Rows];
#pragma GCC unroll 4
  for (int row = 0; row < Rows; ++row)
    sums[row] = P::load(terms.first->column[0]) * P::fill(terms.x[at + row].lane[0]);
  const auto accumulate = [&](const LaneMatrix& matrix, const Lanes* x, int from)
      __attribute__((always_inline)) {
#pragma GCC unroll 8
    for (int j = from; j < P::lanes; ++j) {
      const P column = P::load(matrix.column[j]);
#pragma GCC unroll 4
      for (int row = 0; row < Rows; ++row) sums[row] = sums[row] + column * P::fill(x[at + row].lane[j]);
    }
  };
  accumulate(*terms.first, terms.x, 1);
  if (terms.second != nullptr) accumulate(*terms.second, terms.y, 0);
#pragma GCC unroll 4
  for (int row = 0; row < Rows; ++row) {
    P rest = P::fill(terms.base != nullptr ? terms.base[at + row] : 0);
    if (terms.addend != nullptr) rest = rest + P::fill(terms.addendScale) * P::load(terms.addend[at + row]);
    (rest + P::fill(terms.scale) * sums[row]).store(result[at + row]);
  }
}

template <typename P>
void combine(const Combination& given, Lanes* result, int count) {
  const Combination terms = given;
  int at = 0;
  for (; at + 4 <= count; at += 4) combineRows<P, 4>(terms, result, at);
  if (at + 2 <= count) {
    combineRows<P, 2>(terms, result, at);
    at += 2;
  }
  if (at < count) combineRows<P, 1>(terms, result, at);
}

template <typename P>
void addScaled(Lanes* result, const Lanes* base, double scale, const Lanes* x, int count) {
  for (int i = 0; i < count; ++i) {
    ((base != nullptr ? P::load(base[i]) : P::fill(0)) + P::fill(scale) * P::load(x[i])).store(result[i]);
  }
}

template <typename P>
void shiftIn(Lanes* result, const double* first, const Lanes* x, int count) {
  for (int i = 0; i < count; ++i) {
    const P values = P::load(x[i]);
    P::generate([&](int part) {
      const auto below = part == 0 ? P::fill(first[i]).part[0] : values.part[part - 1];
      if constexpr (P::width == 2) return __builtin_shufflevector(below, values.part[part], 1, 2);
      if constexpr (P::width == 4) return __builtin_shufflevector(below, values.part[part], 3, 4, 5, 6);
      if constexpr (P::width == 8)
        return __builtin_shufflevector(below, values.part[part], 7, 8, 9, 10, 11, 12, 13, 14);
    }).store(result[i]);
  }
}

/// A running maximum that remembers NaN, which the processor's own maximum drops.
template <typename P>
struct Maximum {
  P largest = P::fill(0);
  P sum = P::fill(0);

  [[gnu::always_inline]] void include(const P& value) {
    largest = larger(magnitude(value), largest);
    sum = sum + value;
  }
  [[gnu::always_inline]] Lanes result() const {
    Lanes lanes{};
    (largest + P::fill(0) * sum).store(lanes);
    return lanes;
  }
};

template <typename P>
double addAndMeasure(Lanes* values, const Lanes* changes, const double* weights, int count) {
  Maximum<P> maximum;
  for (int i = 0; i < count; ++i) {
    const P change = P::load(changes[i]);
    (P::load(values[i]) + change).store(values[i]);
    maximum.include(change * P::fill(weights[i]));
  }
  const Lanes lanes = maximum.result();
  double largest = 0;
  double sum = 0;
#pragma GCC unroll 8
  for (int i = 0; i < P::lanes; ++i) {
    largest = lanes.lane[i] > largest ? lanes.lane[i] : largest;
    sum += lanes.lane[i];
  }
  return sum == sum ? largest : sum;  // NOLINT(misc-redundant-expression)
}

template <typename P>
Lanes largest(const Lanes* values, const double* weights, int count) {
  Maximum<P> maximum;
  for (int i = 0; i < count; ++i) maximum.include(P::load(values[i]) * P::fill(weights[i]));
  return maximum.result();
}

template <typename P>
void subtractProduct(const SparseEntry* entries, int count, const Lanes* values, const Lanes* x,
                     Lanes* result) {
  for (const SparseEntry* entry = entries; entry != entries + count; ++entry) {
    const P product = P::load(values[entry->value]) * P::load(x[entry->column]);
    (P::load(result[entry->row]) - product).store(result[entry->row]);
  }
}

/// Row by row, each gathered in a dense work row (Doolittle).
template <typename P>
void factor(const LuPlan& givenPlan, const Lanes* values, const LuOptions& givenOptions,
            const LuStorage& givenStorage) {
  const LuPlan plan = givenPlan;
  const LuOptions options = givenOptions;
  const LuStorage storage = givenStorage;
  const P zero = P::fill(0);
  const auto take = [&](int index) __attribute__((always_inline)) {
    const P value = P::load(storage.work[index]);
    zero.store(storage.work[index]);
    return value;
  };
  int input = 0;
  int lower = 0;
  int link = 0;
  for (int step = 0; step < plan.size; ++step) {
    const LuPlan::Pivot row = plan.pivots[step];
    for (; input < row.inputEnd; ++input) {
      P::load(values[plan.inputs[input].value]).store(storage.work[plan.inputs[input].column]);
    }
    P size = magnitude(P::load(storage.work[row.index]));
    for (; lower < row.lowerEnd; ++lower) {
      const LuPlan::Lower place = plan.lowers[lower];
      const P multiplier = take(plan.links[place.link].pivot) * P::load(storage.inverse[place.step]);
      multiplier.store(storage.lower[place.link]);
      size = size + magnitude(multiplier * P::load(storage.upper[place.link]));
      for (int other = place.linkBegin; other < place.linkEnd; ++other) {
        Lanes& target = storage.work[plan.links[other].other];
        (P::load(target) - multiplier * P::load(storage.upper[other])).store(target);
      }
    }
    for (; link < row.linkEnd; ++link) take(plan.links[link].other).store(storage.upper[link]);

    P pivot = take(row.index);
    if (options.pivots != nullptr) {
      pivot.store(options.pivots[row.index]);
      size.store(options.sizes[row.index]);
    }
    P numerator = P::fill(1);
    P threshold = zero;
    if (const int constraint = row.index - plan.primalCount; constraint >= 0) {
      pivot = pivot - P::fill(options.damping) * size;
      threshold = P::fill(options.dropBelow) * size;
      if (options.mask != nullptr) numerator = P::load(options.mask[constraint]);
    }
    const P inverse = numerator / pivot;
    const P pivotSize = magnitude(pivot);
    P::generate([&](int i) {
      return pivotSize.part[i] <= threshold.part[i] ? zero.part[i] : inverse.part[i];
    }).store(storage.inverse[step]);
  }
}

template <typename P>
void solve(const LuPlan& givenPlan, const LuStorage& givenStorage, Lanes* x) {
  const LuPlan plan = givenPlan;
  const LuStorage storage = givenStorage;
  for (int link = 0; link < plan.linkCount; ++link) {
    const LuPlan::Link place = plan.links[link];
    (P::load(x[place.other]) - P::load(storage.lower[link]) * P::load(x[place.pivot])).store(x[place.other]);
  }
  int link = plan.linkCount;
  for (int step = plan.size; step-- > 0;) {
    Lanes& unknown = x[plan.pivots[step].index];
    P sum = P::load(unknown);
    for (const int begin = step > 0 ? plan.pivots[step - 1].linkEnd : 0; link > begin;) {
      --link;
      sum = sum - P::load(storage.upper[link]) * P::load(x[plan.links[link].other]);
    }
    (sum * P::load(storage.inverse[step])).store(unknown);
  }
}

}  // namespace
}  // namespace vinculum
