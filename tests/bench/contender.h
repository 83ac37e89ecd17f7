#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tests/bench/problems.h"

namespace vinculum::bench {

/// One program on one problem at one setting. Only integrate() is timed. Failures throw.
class Trial {
public:
  virtual ~Trial() = default;
  virtual void reset() = 0;
  virtual void integrate() = 0;
  virtual std::vector<Planar> positions() = 0;
};

/// A method and its options, with one knob left for the search to tighten.
struct Variant {
  enum class Knob { Tolerance, Step };

  std::string label;
  Knob knob = Knob::Tolerance;
  double loosest = 1e-2;
  double budget = 0;  // CPU seconds
  std::function<std::unique_ptr<Trial>(double value)> trial;
};

struct Contender {
  std::string name;
  bool isPeer = true;
  /// The likeliest winner first, since the search drops a variant once it cannot win. Empty if the program
  /// cannot run the problem. The problem outlives the variants.
  std::vector<Variant> (*variants)(const Problem&) = nullptr;
};

std::vector<Variant> vinculumVariants(const Problem& problem);
std::vector<Variant> vinculumToleranceOnly(const Problem& problem);
std::vector<Variant> simbodyVariants(const Problem& problem);
std::vector<Variant> idaVariants(const Problem& problem);
std::vector<Variant> mujocoVariants(const Problem& problem);

}  // namespace vinculum::bench
