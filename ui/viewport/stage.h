#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "mechanics/drawing/drawing.h"
#include "ui/appearance.h"
#include "ui/session/loaded_scene.h"
#include "ui/viewport/camera.h"

namespace vinculum::ui {

/// What the user chooses to see besides the mechanism.
struct Extras {
  bool trails = true, velocities = false, forces = false, grid = true;
};

/// Turns a scene's frames into drawings, in a theme's colours, and frames them. Needs no window.
class Stage {
public:
  /// One run's share of a picture.
  struct Actor {
    const Frame* frame;
    Parameters parameters;
    const History* history;  // for trails; may be null
  };

  Stage(std::shared_ptr<const LoadedScene> scene, const Theme& theme);

  /// The first actor is drawn solid and any others as ghosts.
  Drawing draw(const std::vector<Actor>& actors, const Extras& extras);
  /// Adds the ground, as far as the camera sees it, and returns the size of its squares.
  double addGrid(Drawing& drawing, const Camera& camera, double aspect) const;

  /// From the scene's own direction.
  Camera camera() const;
  /// Aims at all that has been drawn so far, or at what moves if it is followed.
  void frame(Camera& camera, double aspect, bool follow) const;
  /// The scene asks for that, or the mechanism has gone far beyond where it was expected.
  bool shouldFollow() const;
  /// Forgets how far the motion went.
  void startAgain() { survey_ = scene_->survey; }

  const Survey& survey() const { return survey_; }
  /// Of the first actor, as last drawn.
  const Placement& placement() const { return placement_; }
  const std::vector<bool>& grippable() const { return grippable_; }

private:
  /// The ends of the trails on a stretch of rows.
  struct Trace {
    const History* history = nullptr;
    std::int64_t revision = 0;
    History::Index first = 0;
    std::deque<std::vector<double>> rows;
  };

  void use(const Parameters& parameters);
  void updateTrace(Trace& trace, const History& history, double time);
  void addTrails(Drawing& drawing, const Actor& actor, Trace& trace, const std::vector<Colour>& colours);
  double longestArrow() const;
  /// Of a vector whose length is `largest` at the most.
  void addArrow(Drawing& drawing, Point at, Point vector, double largest, const QColor& colour) const;
  void addArrows(Drawing& drawing, const Extras& extras) const;
  void addImpacts(Drawing& drawing, const Actor& actor, const Extras& extras);

  std::shared_ptr<const LoadedScene> scene_;
  Theme theme_;
  Placer placer_;
  Parameters parameters_;  // those that the placer has
  Survey survey_;
  Placement placement_;
  std::vector<Colour> colours_;
  std::vector<bool> grippable_;
  std::vector<Trace> traces_;
};

Colour toColour(const QColor& colour, double opacity = 1);

}  // namespace vinculum::ui
