#include <fmt/format.h>

#include <algorithm>

#include "tests/bench/contender.h"
#include "tests/bench/mujoco_model.h"

namespace vinculum::bench {
namespace {

// In both descriptions link i is the body "link<i>", hinged at its tail, with the world's axes at the start.

std::string inSpace(Planar a) {
  return fmt::format("{} {} 0", a.real(), a.imag());
}

/// A chain as URDF, because MJCF refuses a hundred nested bodies. The inertias are placeholders.
std::string chainDescription(const Problem& problem) {
  const std::size_t count = problem.links.size();
  std::string text =
      fmt::format(R"(<robot name="chain"><mujoco><size njmax="1" nconmax="1" nstack="{}"/></mujoco>
                                    <link name="world"/>)",
                  20000 + 8 * count * (count + 30));
  for (std::size_t i = 0; i < count; ++i) {
    const Link& link = problem.links[i];
    text += fmt::format(R"(
      <link name="link{0}"><inertial><mass value="{1}"/><origin xyz="{2}"/>
        <inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/></inertial></link>
      <joint name="hinge{0}" type="continuous"><parent link="{3}"/><child link="link{0}"/>
        <axis xyz="0 0 1"/><origin xyz="{4}"/></joint>)",
                        i, problem.points[link.to].mass, inSpace(problem.span(link)),
                        i == 0 ? "world" : fmt::format("link{}", i - 1),
                        inSpace(i == 0 ? link.anchor : problem.span(problem.links[i - 1])));
  }
  return text + "</robot>";
}

/// Cranks and couplers as MJCF. Its loop closures are soft, so they are made as hard as it allows.
std::string linkageDescription(const Problem& problem, double timeConstant) {
  const auto open = [&](std::size_t i, Planar hinge) {
    const Link& link = problem.links[i];
    return fmt::format(R"(<body name="link{0}" pos="{1}"><joint axis="0 0 1"/>
                          <inertial mass="{2}" pos="{3}" diaginertia="{4} {4} {4}"/>)",
                       i, inSpace(hinge), link.mass, inSpace(problem.span(link) / 2.0),
                       link.mass * std::norm(problem.span(link)) / 12);
  };
  std::string bodies, closures;
  for (std::size_t crank = 0; crank < problem.points.size(); ++crank) {
    bodies += open(crank, problem.links[crank].anchor);
    for (std::size_t i = problem.points.size(); i < problem.links.size(); ++i) {
      const Link& coupler = problem.links[i];
      if (coupler.from != problem.links[crank].to) continue;
      bodies += open(i, problem.span(problem.links[crank])) + "</body>";
      closures += fmt::format(R"(<connect body1="link{}" body2="link{}" anchor="{}"
                                          solref="{} 1" solimp="0.9999 0.9999 0.001"/>)",
                              i, coupler.to, inSpace(problem.span(coupler)), timeConstant);
    }
    bodies += "</body>";
  }
  return fmt::format(
      R"(<mujoco><size njmax="12" nconmax="1"/><worldbody>{}</worldbody><equality>{}</equality></mujoco>)",
      bodies, closures);
}

/// Hinge coordinates and RK4, with all that the problems do not need switched off.
class MujocoTrial : public Trial {
public:
  MujocoTrial(const Problem& problem, double step, double stepsPerTimeConstant)
      : problem_(problem), steps_(std::lround(problem.end / step)) {
    // Left alone, a run that diverges would reset itself and go on. The search takes an exit as a failure.
    mju_user_warning = mju_user_error = [](const char*) { std::_Exit(EXIT_FAILURE); };
    step = problem.end / static_cast<double>(steps_);
    const bool loops = problem.hasLoops();
    const std::string text =
        loops ? linkageDescription(problem, stepsPerTimeConstant * step) : chainDescription(problem);
    model_ = loadMujocoModel(text);

    if (!loops)
      std::fill_n(model_->body_inertia, 3 * model_->nbody, 0.0);  // its compiler refuses point masses
    mjOption& option = model_->opt;
    option.integrator = mjINT_RK4;
    option.timestep = step;
    option.tolerance = 1e-14;
    std::ranges::copy(std::array{problem.gravity.real(), problem.gravity.imag(), 0.0}, option.gravity);
    option.disableflags = mjDSBL_ACTUATION | mjDSBL_CONTACT | mjDSBL_FRICTIONLOSS | mjDSBL_LIMIT |
                          mjDSBL_PASSIVE | mjDSBL_SENSOR | (loops ? mjDSBL_REFSAFE : mjDSBL_CONSTRAINT);
    data_.reset(mj_makeData(model_.get()));
  }

  void reset() override {
    mj_resetData(model_.get(), data_.get());
    for (std::size_t i = 0; i < problem_.links.size(); ++i) {
      const Link& link = problem_.links[i];
      const double parentRate =
          link.from == Link::anchored ? 0 : problem_.turningRate(problem_.links[link.from]);
      data_->qvel[model_->body_dofadr[bodyOf(i)]] = problem_.turningRate(link) - parentRate;
    }
  }

  void integrate() override {
    for (long i = 0; i < steps_; ++i) mj_step(model_.get(), data_.get());
  }

  std::vector<Planar> positions() override {
    mj_kinematics(model_.get(), data_.get());
    std::vector<Planar> points;
    for (std::size_t i = 0; i < problem_.points.size(); ++i) {
      const mjtNum *origin = data_->xpos + 3 * bodyOf(i), *rotation = data_->xmat + 9 * bodyOf(i);
      points.push_back(Planar(origin[0], origin[1]) +
                       Planar(rotation[0], rotation[3]) * problem_.span(problem_.links[i]));
    }
    return points;
  }

private:
  long bodyOf(std::size_t link) const {
    return mj_name2id(model_.get(), mjOBJ_BODY, fmt::format("link{}", link).c_str());
  }

  const Problem& problem_;
  long steps_;
  MujocoModel model_{nullptr, mj_deleteModel};
  MujocoData data_{nullptr, mj_deleteData};
};

}  // namespace

std::vector<Variant> mujocoVariants(const Problem& problem) {
  // It has no nonholonomic constraints, and one step of the longest chain takes a quarter of a second.
  if (problem.hasBlade || problem.chainLength >= 1000) return {};
  const auto variant = [&](const std::string& label, double stepsPerTimeConstant) {
    return Variant{label, Variant::Knob::Step, problem.end / 20, problem.budget, [=, &problem](double step) {
                     return std::make_unique<MujocoTrial>(problem, step, stepsPerTimeConstant);
                   }};
  };
  if (!problem.hasLoops()) return {variant("RK4", 0)};
  return {variant("RK4, closing in 1 step", 1), variant("RK4, closing in 2 steps", 2)};
}

}  // namespace vinculum::bench
