#include <Simbody.h>

#include <optional>

#include "tests/bench/contender.h"

namespace vinculum::bench {
namespace {

namespace tk = SimTK;

enum class Scheme { Merson, Adams, Bdf };

tk::Vec3 inSpace(Planar a) {
  return {a.real(), a.imag(), 0};
}

/// Joint coordinates, which suit Simbody best: a pin for each link, and constraints only to close loops.
class SimbodyTrial : public Trial {
public:
  SimbodyTrial(const Problem& problem, Scheme scheme, double accuracy,
               std::optional<double> constraintTolerance)
      : matter_(system_),
        forces_(system_),
        end_(problem.end),
        scheme_(scheme),
        accuracy_(accuracy),
        constraintTolerance_(constraintTolerance),
        stations_(problem.points.size()) {
    const tk::Force::UniformGravity gravity(forces_, matter_, inSpace(problem.gravity));
    if (problem.hasBlade) {
      buildSkate(problem);
    } else {
      buildLinkage(problem);
    }
  }

  void reset() override {
    if (scheme_ == Scheme::Merson) {
      integrator_ = std::make_shared<tk::RungeKuttaMersonIntegrator>(system_);
    } else if (scheme_ == Scheme::Adams) {
      integrator_ =
          std::make_shared<tk::CPodesIntegrator>(system_, tk::CPodes::Adams, tk::CPodes::Functional);
    } else {
      integrator_ = std::make_shared<tk::CPodesIntegrator>(system_, tk::CPodes::BDF, tk::CPodes::Newton);
    }
    integrator_->setAccuracy(accuracy_);
    if (constraintTolerance_) integrator_->setConstraintTolerance(*constraintTolerance_);
    integrator_->setInternalStepLimit(std::numeric_limits<int>::max());
    integrator_->setFinalTime(end_);
    integrator_->initialize(start_);
  }

  void integrate() override {
    while (integrator_->getTime() < end_ && !integrator_->isSimulationOver()) integrator_->stepTo(end_);
  }

  std::vector<Planar> positions() override {
    const tk::State& state = integrator_->getState();
    system_.realize(state, tk::Stage::Position);
    std::vector<Planar> points;
    for (const Station& station : stations_) {
      const tk::Vec3 at =
          matter_.getMobilizedBody(station.body).findStationLocationInGround(state, station.offset);
      points.emplace_back(at[0], at[1]);
    }
    return points;
  }

private:
  /// A point on the body that carries it. All bodies start with the ground's axes.
  struct Station {
    tk::MobilizedBodyIndex body;
    tk::Vec3 offset{0};
    double turningRate = 0;  // of that body
  };

  void buildSkate(const Problem& problem) {
    const Link& link = problem.links.front();
    const tk::Vec3 half = inSpace(problem.span(link) / 2.0);
    const double mass = 2 * problem.points.front().mass;
    tk::MobilizedBody::Planar skate(matter_.Ground(),
                                    tk::Body::Rigid({mass, tk::Vec3(0), tk::Inertia(half, mass)}));
    const tk::Constraint::NoSlip1D blade(skate, tk::Vec3(0), tk::UnitVec3(tk::YAxis), matter_.Ground(),
                                         skate);
    stations_ = {{skate.getMobilizedBodyIndex(), -half}, {skate.getMobilizedBodyIndex(), half}};
    start_ = system_.realizeTopology();
    skate.setOneU(start_, 0, problem.turningRate(link));
  }

  void buildLinkage(const Problem& problem) {
    std::vector<double> jointRates;
    std::vector<tk::MobilizedBodyIndex> bodies;
    for (const Link& link : problem.links) {
      const Station parent =
          link.from == Link::anchored ? Station{tk::GroundIndex, inSpace(link.anchor)} : stations_[link.from];
      Station& tip = stations_[link.to];
      const bool closesLoop = tip.body.isValid();
      const tk::Vec3 span = inSpace(problem.span(link));
      const double tipMass = closesLoop ? 0 : problem.points[link.to].mass, mass = link.mass + tipMass;
      const tk::Body::Rigid inertia(
          {mass, span * (link.mass / 2 + tipMass) / mass, tk::Inertia(span, link.mass / 3 + tipMass)});
      tk::MobilizedBody::Pin body(matter_.updMobilizedBody(parent.body), parent.offset, inertia, tk::Vec3(0));
      bodies.push_back(body.getMobilizedBodyIndex());
      jointRates.push_back(problem.turningRate(link) - parent.turningRate);
      if (!closesLoop) {
        tip = {bodies.back(), span, problem.turningRate(link)};
        continue;
      }
      // A ball joint would add a third, redundant equation.
      for (const int axis : {0, 1}) {
        const tk::Constraint::PointInPlane closure(body, tk::UnitVec3(tk::CoordinateAxis(axis)), span[axis],
                                                   matter_.updMobilizedBody(tip.body), tip.offset);
      }
    }
    start_ = system_.realizeTopology();
    for (std::size_t i = 0; i < bodies.size(); ++i)
      matter_.getMobilizedBody(bodies[i]).setOneU(start_, 0, jointRates[i]);
  }

  tk::MultibodySystem system_;
  tk::SimbodyMatterSubsystem matter_;
  tk::GeneralForceSubsystem forces_;
  double end_;
  Scheme scheme_;
  double accuracy_;
  std::optional<double> constraintTolerance_;
  std::vector<Station> stations_;
  tk::State start_;
  std::shared_ptr<tk::Integrator> integrator_;  // shared, as Integrator's destructor is not virtual
};

}  // namespace

std::vector<Variant> simbodyVariants(const Problem& problem) {
  // At the default constraint tolerance, Adams fails on the skate and all leave the four-bar's branch.
  std::optional<double> constraintTolerance;
  if (problem.hasBlade) constraintTolerance = 0.1;
  if (problem.hasLoops()) constraintTolerance = 1e-12;
  const auto variant = [&](const std::string& label, Scheme scheme, std::optional<double> tolerance) {
    return Variant{label, Variant::Knob::Tolerance, 1e-2, problem.budget, [=, &problem](double accuracy) {
                     return std::make_unique<SimbodyTrial>(problem, scheme, accuracy, tolerance);
                   }};
  };
  const Variant merson = variant("Merson", Scheme::Merson, constraintTolerance);
  if (problem.chainLength >= 1000) return {merson};
  if (problem.hasLoops()) {
    return {variant("BDF", Scheme::Bdf, constraintTolerance),
            variant("BDF, constraints to 1e-14", Scheme::Bdf, 1e-14), merson};
  }
  return {variant("Adams", Scheme::Adams, constraintTolerance), merson};
}

}  // namespace vinculum::bench
