#include <fmt/format.h>

#include <numbers>

#include "tests/bench/contacts.h"
#include "tests/bench/mujoco_model.h"

namespace vinculum::bench {
namespace {

/// Its contact is a spring and a damper, which give way for some steps.
class SoftBall {
public:
  SoftBall(const BallProblem& problem, double step, double stepsInContact, const char* integrator)
      : problem_(problem),
        model_(loadMujocoModel(fmt::format(
            R"(<mujoco><size njmax="8" nconmax="2"/><option timestep="{}" integrator="{}" cone="elliptic" gravity="0 0 -{}"/>
                 <default><geom condim="{}" friction="{} 0 0" solimp="0.9999 0.9999 0.001"/></default>
                 <worldbody><geom type="plane" size="0 0 1"/><body><freejoint/><geom size="{}" mass="1"/></body></worldbody>
               </mujoco>)",
            step, integrator, problem.gravity, problem.friction > 0 ? 3 : 1, problem.friction,
            problem.radius))),
        data_(mj_makeData(model_.get()), mj_deleteData),
        frequency_(std::numbers::pi / (stepsInContact * step)) {
    // It has no restitution, so the damping is tuned until the first bounce has the right one.
    double low = 0, high = 1;
    for (int i = 0; i < 20 && problem.restitution > 0; ++i) {
      const double ratio = (low + high) / 2, speed = std::sqrt(2 * problem.gravity * problem.height);
      begin(ratio, 0, 0, -speed);
      while (data_->qpos[2] <= problem.radius && data_->time < 1) mj_step(model_.get(), data_.get());
      (data_->qvel[2] > problem.restitution * speed ? low : high) = ratio;
    }
    dampingRatio_ = high;
  }

  /// Returns the error.
  double run() {
    begin(dampingRatio_, problem_.height, problem_.speed, 0);
    for (long i = std::lround(problem_.end / model_->opt.timestep); i > 0; --i)
      mj_step(model_.get(), data_.get());
    return problem_.errorOf(data_->qpos[0], data_->qpos[2]);
  }

private:
  void begin(double dampingRatio, double height, double along, double up) {
    for (int geom = 0; geom < 2; ++geom) {
      model_->geom_solref[mjNREF * geom] = -frequency_ * frequency_;
      model_->geom_solref[mjNREF * geom + 1] = -2 * dampingRatio * frequency_;
    }
    mj_resetData(model_.get(), data_.get());
    data_->qpos[2] = problem_.radius + height;
    data_->qvel[0] = along;
    data_->qvel[2] = up;
  }

  const BallProblem& problem_;
  MujocoModel model_;
  MujocoData data_;
  double frequency_, dampingRatio_ = 1;
};

}  // namespace

Measurement mujocoOnBall(const BallProblem& problem, double error) {
  mju_user_warning = [](const char*) {};
  Measurement best{.error = HUGE_VAL};
  for (double step = 0.02; step > 5e-6 && best.error > error; step /= 2) {
    for (const char* integrator : {"Euler", "RK4"}) {
      for (const double stepsInContact : {8, 32, 128}) {
        SoftBall ball(problem, step, stepsInContact, integrator);
        const double before = cpuSeconds();
        const double reached = ball.run();
        const double seconds = cpuSeconds() - before;
        if (best.error > error ? reached < best.error : reached <= error && seconds < best.seconds)
          best = {fmt::format("{}, step {:.2g}", integrator, step), seconds, reached};
      }
    }
  }
  return best;
}

}  // namespace vinculum::bench
