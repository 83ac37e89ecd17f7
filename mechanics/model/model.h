#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mechanics/model/contact.h"
#include "mechanics/model/scope.h"
#include "mechanics/model/setting_names.h"
#include "mechanics/model/shape.h"

namespace vinculum {

namespace bodies {
struct Linkage;
}

struct Coordinate {
  std::string name;
  Expr position;  // a variable
  Expr velocity;  // its Graph::rate; the rate of that is the acceleration
  Expr momentum;  // a variable for mom(x)
  Expr force;     // generalised, of t, positions, and velocities or momenta; may be empty
  Expr initialPosition;
  Expr initialVelocity;  // empty when initialMomentum is given
  Expr initialMomentum;
  bool holdPosition = false;
  bool holdVelocity = false;
  /// The user gave no velocity for it, so finding one is no correction to warn of.
  bool velocityOmitted = false;
  Location location;
  std::string unit;
};

struct Constraint {
  std::string name;
  Expr expression;  // = 0
  Expr multiplier;  // a variable for lambda(name)
  Location location;
};

struct Column {
  std::string name;
  Expr expression;  // of anything in a Frame
  std::string unit;
};

struct Event {
  enum class Direction { Any, Rising, Falling };

  std::string name;
  Expr when;
  Direction direction = Direction::Any;
  bool stops = false;
  Expr condition;  // a zero at which this is 0 is no event; may be empty

  /// Gives a coordinate's position, velocity or momentum, whichever `variable` is, a new value.
  struct Assignment {
    Expr variable, value;
  };
  std::vector<Assignment> resets;
};

/// A mechanism as energies and constraints, however it was typed.
struct Model {
  std::unique_ptr<Graph> graph;
  std::unique_ptr<Scope> scope;

  std::string name, description, topic;
  std::vector<Parameter> parameters;
  /// The model serves for any values of the parameters that meet these and keep the structural ones.
  std::vector<Condition> conditions;
  std::vector<Coordinate> coordinates;
  Expr lagrangian;   // exactly one of
  Expr hamiltonian;  // these two is given
  Expr dissipation;  // may be empty
  std::vector<Constraint> holonomic, nonholonomic;
  /// Equations in the velocities that hold at the start only: a joint's given rate. No multiplier.
  std::vector<Constraint> initialRates;
  std::vector<Contact> contacts;
  std::vector<JointFriction> jointFrictions;

  /// Variables that stand for the fixed columns.
  Expr energy, energyError, driftPosition, driftVelocity, dissipated;
  /// What a run writes, in order, from `t` on.
  std::vector<Column> columns;
  std::vector<Event> events;
  std::vector<Shape> shapes;
  std::shared_ptr<const bodies::Linkage> linkage;  // null without bodies
  Vector3 up;                                      // against gravity, if the scene says; else empty
  Viewpoint viewpoint;

  /// The scene's `simulation` at its own parameter values. Parameters used there are structural.
  Settings settings;
  std::vector<std::string> warnings;
};

/// Appends a coordinate whose velocity is left to be completed.
Coordinate& addCoordinate(Model& model, const std::string& name, Location location);

}  // namespace vinculum
