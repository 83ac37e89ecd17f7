#include "mechanics/start/linkage_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "mechanics/bodies/linkage.h"
#include "mechanics/system/messages.h"
#include "mechanics/system/probe.h"

namespace vinculum::bodies {
namespace {

/// A frame whose multipliers are a generic self-stress: it loads every reaction that any self-stress loads.
Frame selfStressed(const Start& start) {
  Frame frame = start.frame;
  std::fill(frame.multiplier.begin(), frame.multiplier.end(), 0);
  std::minstd_rand random;
  for (const auto& stress : start.selfStresses) {
    double largest = 0;
    for (const auto& [constraint, weight] : stress) largest = std::max(largest, std::abs(weight));
    const double share = std::uniform_real_distribution(1.0, 2.0)(random) / largest;
    for (const auto& [constraint, weight] : stress) frame.multiplier[constraint] += share * weight;
  }
  return frame;
}

std::vector<std::string> undeterminedReactions(const System& system, std::span<const double> parameters,
                                               const Start& start) {
  const Linkage& linkage = *system.model().linkage;
  std::vector<Expr> outputs;  // for each joint: its force, its torque and its place
  for (std::size_t j = 0; j < linkage.joints.size(); ++j) {
    for (const Vector3& part :
         {linkage.reactions[j].force, linkage.reactions[j].torque, linkage.joints[j].place}) {
      outputs.insert(outputs.end(), part.begin(), part.end());
    }
  }
  Probe probe(system, outputs);
  if (!parameters.empty()) probe.setParameters(parameters);
  Frame unloaded = start.frame;
  std::fill(unloaded.multiplier.begin(), unloaded.multiplier.end(), 0);
  const std::vector<double> applied = probe(unloaded);
  std::vector<double> values = probe(selfStressed(start));

  std::array<double, 3> largest{};  // force, torque, and the extent of the mechanism
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t part = i % 9 / 3;
    values[i] = std::abs(values[i] - applied[part == 2 ? i % 9 : i]);
    largest[part] = std::max(largest[part], values[i]);
  }
  const double lever = largest[2] > 0 ? largest[2] : 1;
  const double negligible = 1e-7 * std::max(largest[0], largest[1] / lever);
  std::vector<std::string> names;
  for (std::size_t j = 0; j < linkage.joints.size(); ++j) {
    for (std::size_t k = 0; k < 6; ++k) {
      if (values[9 * j + k] <= (k < 3 ? negligible : negligible * lever)) continue;
      names.push_back(linkage.joints[j].name + std::array{".fx", ".fy", ".fz", ".tx", ".ty", ".tz"}[k]);
    }
  }
  return names;
}

}  // namespace

LinkageReport reportLinkage(const System& system, std::span<const double> parameters, const Start& start) {
  const Model& model = system.model();
  const Linkage& linkage = *model.linkage;
  LinkageReport report;
  for (const Body& body : linkage.bodies) report.bodies += body.anchored ? 0 : 1;
  report.joints = static_cast<int>(linkage.joints.size());
  for (const Joint& joint : linkage.joints) {
    report.drives += joint.driven ? 1 : 0;
    report.nonholonomic += static_cast<int>(joint.nonholonomic.size());
    report.equations += static_cast<int>(joint.holonomic.size());
  }
  report.equations += report.drives + report.nonholonomic;

  // A self-stress that needs a typed constraint takes nothing from the rank of the joints alone.
  const auto needsTyped = [&](const auto& entry) {
    return linkage.isTyped(constraintAt(model, entry.first));
  };
  report.rank = report.equations;
  for (const auto& stress : start.selfStresses)
    report.rank -= std::none_of(stress.begin(), stress.end(), needsTyped) ? 1 : 0;
  if (!start.selfStresses.empty()) report.undetermined = undeterminedReactions(system, parameters, start);
  return report;
}

std::vector<std::string> undeterminedByJoint(const LinkageReport& report) {
  std::vector<std::string> joints;
  std::string last;
  for (const std::string& name : report.undetermined) {
    const std::size_t dot = name.rfind('.');
    if (name.substr(0, dot) == last) {
      joints.back() += " " + name.substr(dot);
    } else {
      joints.push_back(name);
    }
    last = name.substr(0, dot);
  }
  return joints;
}

void nameUndeterminedReactions(const System& system, std::span<const double> parameters, Start& start) {
  if (start.redundant.empty()) return;
  const LinkageReport report = reportLinkage(system, parameters, start);
  if (report.undetermined.empty()) return;
  // The last warning is that of redundant constraints, which would name equations that the user never typed.
  if (report.equations - report.rank == static_cast<int>(start.redundant.size())) start.warnings.pop_back();
  start.warnings.push_back(
      fmt::format("the joints are redundant. That does no harm to the motion, but leaves these reactions "
                  "undetermined, and their columns show one balance of many: {}",
                  firstFew(undeterminedByJoint(report))));
}

}  // namespace vinculum::bodies
