#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/bvp/summary.h"
#include "mechanics/model/scope.h"
#include "mechanics/system/frame.h"

namespace vinculum {

class System;

/// It has `unknowns` or `equations`: it is no mechanism, and can only be solved.
bool isEquationScene(const Document& document);
/// That, or a mechanism with `conditions`.
bool isBoundaryScene(const Document& document);

struct SolveRequest {
  std::vector<Override> overrides;
  /// Keys of `solver`, and `start` and `end`, that replace the scene's.
  std::vector<Override> solverKeys;
  /// Expressions to write in place of the scene's columns.
  std::vector<std::string> columns;
  /// Called often, with what is being done. Returning false throws Error(Failure::Interrupted).
  std::function<bool(const std::string& stage)> keepGoing;
};

/// A solved scene. It needs neither its document nor its request, and serves one thread at a time.
class SolvedScene {
public:
  struct Slider {
    std::string name, unit;
    double value = 0, minimum = 0, maximum = 0;  // the bounds are equal when the scene gives none
  };

  virtual ~SolvedScene() = default;

  /// From the start of the interval to its end.
  virtual const std::vector<double>& mesh() const = 0;
  /// The columns at any time of the interval.
  virtual std::vector<double> row(double time) = 0;
  /// Of a mechanism only.
  virtual Frame frame(double time);
  /// The times at which results are written: the mesh, or the samples.
  void forEachRowTime(const std::function<void(double)>& visit) const;

  std::string name, description;
  std::vector<Slider> parameters;
  std::vector<std::string> columns;      // the first is `t`, unless others were asked for
  std::shared_ptr<const System> system;  // null for equations
  bool periodic = false;
  double sample = 0;  // the spacing of rows that was asked for; 0 means the mesh
  BoundarySummary summary;
};

/// Throws Error(Failure::Input) for a bad scene or a wrong number of conditions, and Error(Failure::Numerics)
/// when no solution, or no single one, is found.
std::unique_ptr<SolvedScene> solveScene(const Document& document, const SolveRequest& request = {});

/// What can be said without solving, in lines of text: the index, the number of conditions, and the method
/// that suits. For a mechanism these follow the lines of its own check. Throws as solveScene does for a bad
/// scene.
std::string checkBoundaryScene(const Document& document, const SolveRequest& request = {});

}  // namespace vinculum
