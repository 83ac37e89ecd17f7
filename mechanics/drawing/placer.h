#pragma once

#include <optional>
#include <span>
#include <vector>

#include "mechanics/drawing/mesh.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// A Shape at one instant.
struct Pose {
  Point at, to, size;
  Turn turn;
  double radius = 0, length = 0;     // 0 when the scene leaves them open
  std::vector<Point> points;         // of a curve, or of a surface row by row
  bool spins = false;                // its turn changes with the motion
  std::shared_ptr<const Mesh> mesh;  // null if its file could not be read
};

/// A moving solid's centre, with what acts there.
struct Vectors {
  Point at, velocity;
  Point force;    // of the constraints; 0 unless the point's own x, y and z are coordinates
  Point impulse;  // the same, of the impacts since the row before
};

/// A point of a contact between bodies, with what it does to the one that moves, or else to the second.
struct Touching {
  Point at, force, impulse;
};

struct Placement {
  std::vector<Pose> poses;  // following Model::shapes
  std::vector<Vectors> vectors;
  std::vector<Touching> touches;  // only those that act
  Point follow;                   // the scene's choice, or else the middle of what moves
};

inline constexpr int curveSamples = 161;
inline constexpr int surfaceSamples = 33;  // each way

bool isSolid(Shape::Kind kind);

/// Evaluates a model's shapes on frames. Copies share the compiled code; use one copy for each thread.
class Placer {
public:
  explicit Placer(const System& system, const MeshesByFile& meshes = {});

  void setParameters(std::span<const double> parameters);

  /// Valid until the next call.
  const Placement& operator()(const Frame& frame);

  /// The shapes that leave trails; when the scene names none, its last solid that moves.
  const std::vector<int>& trails() const { return trails_; }
  /// Three numbers for each trail, valid until the next call.
  const std::vector<double>& trailEnds(const Frame& frame) { return (*trailProbe_)(frame); }

  /// Whether a contact was struck since the row before.
  bool hasImpact(const Frame& frame) const;

  bool moves(int shape) const { return moves_[shape]; }
  /// Whether a force can act on it: a solid or rod that moves with the positions, and with nothing else but
  /// time.
  bool grippable(int shape) const { return grippable_[shape]; }

private:
  struct Sampled {
    int shape;
    Probe probe;
    bool isSurface;
    bool current = false;
  };

  void sample(Sampled& sampled, const Frame& frame, const double* ranges);

  void placeTouches(const Frame& frame);

  std::optional<Probe> probe_, trailProbe_, touchProbe_;
  std::vector<std::size_t> impulses_;  // their places in Frame::contact
  std::vector<Sampled> sampled_;
  std::vector<int> trails_;
  std::vector<bool> moves_, grippable_;
  Placement placement_;
};

}  // namespace vinculum
