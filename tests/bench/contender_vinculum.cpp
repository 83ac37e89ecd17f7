#include <fmt/format.h>

#include <optional>

#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "tests/bench/contender.h"

namespace vinculum::bench {
namespace {

class VinculumTrial : public Trial {
public:
  VinculumTrial(std::shared_ptr<const System> system, const Settings& settings)
      : system_(std::move(system)), settings_(settings) {}

  void reset() override { simulation_.emplace(system_, settings_); }
  void integrate() override { last_ = &simulation_->finish(); }

  /// Pairs each coordinate x... with the y... of the same rank.
  std::vector<Planar> positions() override {
    std::vector<double> xs, ys;
    for (std::size_t i = 0; i < last_->position.size(); ++i) {
      (system_->model().coordinates[i].name.starts_with('x') ? xs : ys).push_back(last_->position[i]);
    }
    std::vector<Planar> points;
    for (std::size_t i = 0; i < xs.size(); ++i) points.emplace_back(xs[i], ys.at(i));
    return points;
  }

private:
  std::shared_ptr<const System> system_;
  Settings settings_;
  std::optional<Simulation> simulation_;
  const Frame* last_ = nullptr;
};

std::shared_ptr<const System> compile(const Problem& problem) {
  std::vector<Override> overrides;
  if (problem.chainLength > 0) overrides.push_back({"N", std::to_string(problem.chainLength)});
  return std::make_shared<System>(buildModel(loadDocument(problem.scene), overrides));
}

Variant variantOf(const Problem& problem, const std::shared_ptr<const System>& system, Method method,
                  std::optional<int> stages, Variant::Knob knob) {
  const bool fixed = knob == Variant::Knob::Step;
  std::string label(methodNames[static_cast<int>(method)]);
  if (stages) label += fmt::format(" {}", *stages);
  return {label, knob, fixed ? problem.end / 4 : 1e-1, problem.budget, [=, &problem](double value) {
            Settings settings{.end = problem.end, .method = method, .stages = stages};
            (fixed ? settings.step : settings.tolerance) = value;
            return std::make_unique<VinculumTrial>(system, settings);
          }};
}

}  // namespace

std::vector<Variant> vinculumVariants(const Problem& problem) {
  const auto system = compile(problem);
  std::vector<Variant> variants;
  for (const Variant::Knob knob : {Variant::Knob::Step, Variant::Knob::Tolerance}) {
    for (const int stages : {8, 6, 4, 3, 2}) {
      variants.push_back(variantOf(problem, system, Method::Spark, stages, knob));
      // Without nonholonomic constraints the two are one method.
      if (problem.hasBlade) variants.push_back(variantOf(problem, system, Method::Emprk, stages, knob));
    }
  }
  for (const int stages : {3, 5}) {
    variants.push_back(variantOf(problem, system, Method::Radau, stages, Variant::Knob::Tolerance));
  }
  return variants;
}

std::vector<Variant> vinculumToleranceOnly(const Problem& problem) {
  Variant variant = variantOf(problem, compile(problem), Method::Auto, {}, Variant::Knob::Tolerance);
  variant.budget *= 2;
  return {variant};
}

}  // namespace vinculum::bench
