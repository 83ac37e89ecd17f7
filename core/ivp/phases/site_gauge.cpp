#include "core/ivp/phases/site_gauge.h"

#include <algorithm>
#include <cmath>

#include "core/ivp/control/integrator.h"
#include "core/ivp/point/rounding.h"

namespace vinculum {
namespace {

// Below these parts of their sizes, gaps and speeds are lost in the rounding of a long run, and forces in
// that of their solve. Redundant forces come from a cone programme, which is good to 1e-10.
constexpr double tightestGap = 1e-13;
constexpr double tightestSpeed = 1e-12;
constexpr double tightestForce = 1e-11;
constexpr double simpleResolution = 1e-12;
constexpr double intricateResolution = 5e-10;
// A damped motion about a kink never ends by itself, and its crossings grow as the root of the accuracy: they
// are some thousands until its swing is this part of what it was.
constexpr double tightestKink = 1e-7;
// A slip is ended when it is this part of the tolerance, since several of one contact end together.
constexpr double speedShare = 0.1;
// The positions are moved by this part to see how large the terms of a gap are.
constexpr double sizeProbe = 1e-6;
// A point that exists only while its presence is positive hands over to those that exist at 0 between these
// parts of the gap's tolerance, so that some always exist and all then touch.
constexpr double presenceBegins = 0.25;
constexpr double presenceEnds = 0.5;

}  // namespace

SiteGauge::SiteGauge(const NonsmoothDae& system, std::span<const double> parameters, const Settings& settings)
    : system_(system),
      tolerance_(std::max(tightestGap, settings.tolerance.value_or(Integrator::defaultTolerance))),
      speedTolerance_(std::max(tightestSpeed, speedShare * tolerance_)),
      gaps_(system.gaps(), parameters),
      countedBounds_(siteCount(), 0),
      sizes_(countedBounds_),
      speeds_(sizes_),
      forces_(sizes_),
      peakY_(system.ideal().size(), 0),
      peakZ_(peakY_) {
  std::vector<double> numbers(system.laws()->outputCount());
  Evaluator(system.laws(), parameters)({}, numbers);
  const double* number = numbers.data();
  for (; laws_.size() < system.contacts().size(); number += 4)
    laws_.push_back({number[0], number[1], number[2], std::abs(number[3])});
  for (const int index : system.countedSites()) {
    if (index >= 0) countedBounds_[index] += *number;
    ++number;
  }
}

int SiteGauge::tangents(int index) const {
  const bool isSmooth = site(index).kind == Site::Kind::Point && law(index).staticFriction == 0;
  return isSmooth ? 0 : static_cast<int>(site(index).slip.size());
}

void SiteGauge::measure(const State& state) {
  const int n = static_cast<int>(peakY_.size());
  Lanes* inputs = gaps_.inputs();
  for (int i = 0; i < n; ++i) {
    peakY_[i] = std::max(peakY_[i], std::abs(state.y[i]));
    peakZ_[i] = std::max(peakZ_[i], std::abs(state.x[i]));
    inputs[i] = broadcast(state.y[i]);
    for (int lane = 1; lane < laneCount; ++lane)
      inputs[i][lane] += sizeProbe * Rounding::sign(i, lane) * peakY_[i];
    inputs[n + i] = broadcast(state.x[i]);
  }
  inputs[n + n] = broadcast(state.t);
  gaps_.run();
  for (int index = 0; index < siteCount(); ++index) {
    const Lanes& values = gap(index);
    double size = std::max(sizes_[index], site(index).contact >= 0 ? law(index).size : 0);
    size = std::max(size, std::abs(values[0]));
    for (const double value : values.lane) size = std::max(size, std::abs(value - values[0]) / sizeProbe);
    sizes_[index] = size;
  }
  // The points of a contact are judged alike.
  for (const int way : {1, -1}) {
    for (int index = way > 0 ? system_.firstPoint() + 1 : siteCount() - 2;
         index >= system_.firstPoint() && index < siteCount(); index += way) {
      if (site(index).contact == site(index - way).contact)
        sizes_[index] = std::max(sizes_[index], sizes_[index - way]);
    }
  }
}

void SiteGauge::evaluate(const Lanes& t, const Lanes* y, const Lanes* z) {
  const std::size_t n = peakY_.size();
  *std::copy_n(z, n, std::copy_n(y, n, gaps_.inputs())) = t;
  gaps_.run();
}

double SiteGauge::presence(int index, int lane) const {
  if (!site(index).presence) return HUGE_VAL;
  return gaps_.outputs()[siteCount() + index][lane] +
         (site(index).existsAtZero ? presenceEnds : -presenceBegins) * gapTolerance(index);
}

void SiteGauge::includeGap(int index, double gap) {
  if (std::isfinite(gap)) sizes_[index] = std::max(sizes_[index], gap);
}

void SiteGauge::includeSpeed(int index, double speed) {
  speeds_[index] = std::max(speeds_[index], speed);
}

void SiteGauge::includeForce(int index, double force) {
  if (std::isfinite(force)) forces_[index] = std::max(forces_[index], force);
}

double SiteGauge::gapTolerance(int index) const {
  return (site(index).kind == Site::Kind::Kink ? std::max(tolerance_, tightestKink) : tolerance_) *
         sizes_[index];
}

double SiteGauge::forceTolerance(int index, bool isIntricate) const {
  return std::max(forceResolution(index, isIntricate), std::max(tightestForce, tolerance_) * forces_[index]);
}

double SiteGauge::forceResolution(int index, bool isIntricate) const {
  return slack * (isIntricate ? intricateResolution : simpleResolution) * forces_[index];
}

}  // namespace vinculum
