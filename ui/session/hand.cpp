#include "ui/session/hand.h"

#include "mechanics/reading/model_reader.h"
#include "ui/session/loaded_scene.h"

namespace vinculum::ui {

void Hand::grab(const std::shared_ptr<const LoadedScene>& scene, int shape, Point local, Point target,
                std::vector<double> parameters, const Frame& frame) {
  if (scene_.lock() != scene || shape != shape_) grip_.reset();
  scene_ = scene;
  shape_ = shape;
  local_ = local;
  target_ = target;
  holding_ = true;
  moved_ = false;
  mass_.reset();
  job_.start(
      "Taking hold",
      [=, this, known = grip_, parameters = std::move(parameters)](Progress&) {
        const auto grip =
            known ? known
                  : std::make_shared<const Grip>(buildModel(scene->document, scene->overrides), shape);
        return [this, grip, mass = grip->massAt(parameters, frame, local)] {
          grip_ = grip;
          mass_ = mass;
          if (holding_) onChange_();
        };
      },
      [this](const Error& error) { fail(error); });
}

void Hand::moveTo(Point target) {
  if (!holding_ || target == target_) return;
  target_ = target;
  moved_ = true;
  if (mass_) onChange_();
}

void Hand::release() {
  if (std::exchange(holding_, false) && mass_) onChange_();
}

void Hand::drop() {
  job_.cancel();
  holding_ = moved_ = false;
}

void Hand::carry(std::vector<double> parameters, const Frame& frame, std::function<void(const Frame&)> then) {
  if (!moved_ || !mass_ || job_.running()) return;
  moved_ = false;
  job_.start(
      "Moving",
      [frame, grip = grip_, local = local_, target = target_, parameters = std::move(parameters),
       then = std::move(then)](Progress&) {
        return [then, moved = grip->moved(parameters, frame, local, target)] { then(moved); };
      },
      [this](const Error& error) { fail(error); });
}

void Hand::fail(const Error& error) {
  drop();
  onFailure_(error);
}

}  // namespace vinculum::ui
