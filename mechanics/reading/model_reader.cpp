#include "mechanics/model/model.h"

#include <fmt/format.h>

#include <charconv>
#include <unordered_map>

#include "core/text.h"
#include "mechanics/bodies/linkage_builder.h"
#include "mechanics/model/dependence.h"
#include "mechanics/model/momenta.h"
#include "mechanics/reading/contact_reader.h"
#include "mechanics/reading/event_reader.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/reading/settings_reader.h"
#include "mechanics/reading/view_reader.h"

namespace vinculum {
namespace {

constexpr int formatVersion = 1;

std::string textAt(const Node& map, std::string_view key) {
  const Node* node = map.find(key);
  if (node == nullptr) return {};
  if (node->isList() || node->isMap()) node->refuse(inQuotes(key) + " must be text; put it in quotes");
  return std::string(trimmed(node->text));
}

class ModelReader {
public:
  ModelReader(const Document& document, Model& model)
      : document_(document),
        root_(document.root),
        model_(model),
        graph_(*model.graph),
        scope_(*model.scope) {}

  void read(const Node& options) {
    // Every name is declared before any expression is read, so the order in the file is free.
    declareResults();
    declareCoordinates();
    declareConstraints();
    const std::vector<Member> outputs = declareOutputs();
    ContactReader contacts(root_, model_);
    bodies::LinkageBuilder bodies(document_, model_);
    contacts.declareQuantities(bodies.linkage());
    declareMomenta();

    Dependence dependence(model_);
    readInitialState();
    readEnergies(dependence);
    readForces(dependence);
    readConstraints(dependence);
    contacts.readTyped(dependence);
    addStateColumns();
    const Expr start = startTime(options);
    bodies.complete(start);
    addResultColumns(outputs, dependence);
    contacts.addColumns();
    readEvents(root_, model_, dependence);
    scope_.definitions();
    applyOverrides();
    contacts.measureTyped(start);
    if (const Node* simulation = root_.find("simulation"))
      model_.settings = readSettings(*simulation, scope_);
    model_.settings = readSettings(options, scope_, model_.settings);

    model_.parameters = scope_.parameters();
    readView(document_, model_);
    model_.parameters = scope_.parameters();  // the view may have made more of them structural
    model_.conditions = scope_.takeConditions();
  }

private:
  std::vector<Member> membersAt(const Node& map, std::string_view key) {
    const Node* node = map.find(key);
    return node != nullptr ? scope_.members(*node) : std::vector<Member>();
  }

  Expr startTime(const Node& options) {
    const Node* start = options.find("start");
    if (const Node* simulation = root_.find("simulation"); start == nullptr && simulation != nullptr)
      start = simulation->find("start");
    return start != nullptr ? scope_.fixed(*start) : graph_.constant(0);
  }

  bool isHamiltonian() const { return root_.find("hamiltonian") != nullptr; }

  void declareResults() {
    scope_.provide("energy", model_.energy = graph_.variable("energy"));
    scope_.provide("energy_error", model_.energyError = graph_.variable("energy_error"));
    scope_.provide("drift_position", model_.driftPosition = graph_.variable("drift_position"));
    scope_.provide("drift_velocity", model_.driftVelocity = graph_.variable("drift_velocity"));
    model_.dissipated = graph_.variable("dissipated");
  }

  void declareCoordinates() {
    coordinates_ = membersAt(root_, "coordinates");
    for (const Member& member : coordinates_) {
      requireName(member);
      const Coordinate& coordinate = addCoordinate(model_, member.name, member.node->keyLocation);
      scope_.declare(member.name, coordinate.position, coordinate.location);
    }
  }

  void declareMomenta() {
    if (model_.coordinates.empty()) {
      root_.refuse("the scene has nothing that moves; give it 'coordinates' or 'bodies'");
    }
    std::unordered_map<std::uint32_t, Expr> momenta;
    for (std::size_t i = 0; i < model_.coordinates.size(); ++i) {
      momenta[model_.coordinates[i].position.id()] = model_.coordinates[i].momentum;
      coordinateIndices_[model_.coordinates[i].name] = i;
    }
    scope_.declareFunction("mom", [momenta = std::move(momenta)](Expr argument, Location where) {
      const auto found = momenta.find(argument.id());
      if (found == momenta.end()) throw Error(Failure::Input, "mom() takes the name of a coordinate", where);
      return found->second;
    });
  }

  void declareConstraints() {
    const Node* constraints = root_.find("constraints");
    if (constraints == nullptr) return;
    constraints->allowKeys({"holonomic", "nonholonomic", "unilateral"});
    holonomic_ = declareConstraints(*constraints, "holonomic", model_.holonomic);
    nonholonomic_ = declareConstraints(*constraints, "nonholonomic", model_.nonholonomic);
  }

  std::vector<Member> declareConstraints(const Node& map, const std::string& kind,
                                         std::vector<Constraint>& into) {
    std::vector<Member> members;
    if (const Node* list = map.find(kind); list != nullptr && list->isList()) {
      for (const Node& item : list->children)
        members.push_back({kind + std::to_string(members.size() + 1), &item});
    } else {
      members = membersAt(map, kind);
    }
    for (const Member& member : members) {
      const Location where = member.node->key.empty() ? member.node->location : member.node->keyLocation;
      into.push_back({member.name, {}, graph_.variable("lambda(" + member.name + ")"), where});
      scope_.declareMultiplier(member.name, into.back().multiplier, where);
    }
    return members;
  }

  std::vector<Member> declareOutputs() {
    std::vector<Member> outputs = membersAt(root_, "outputs");
    for (const Member& member : outputs) {
      if (member.node->isMap()) member.node->allowKeys({"value", "unit"});
      scope_.define(member, member.node->isMap() ? member.node->at("value") : *member.node);
    }
    return outputs;
  }

  void readInitialState() {
    for (std::size_t i = 0; i < coordinates_.size(); ++i) {
      const Node& node = *coordinates_[i].node;
      if (!node.isScalar()) node.allowKeys({"position", "velocity", "momentum", "hold", "unit"});
      const auto value = [&](const Node* given) {
        return given != nullptr ? scope_.fixed(*given, coordinates_[i].bindings) : graph_.constant(0);
      };
      const Node* velocity = node.find("velocity");
      const Node* momentum = node.find("momentum");
      Coordinate& coordinate = model_.coordinates[i];
      coordinate.initialPosition = value(node.isScalar() ? &node : node.find("position"));
      if (momentum == nullptr) {
        coordinate.initialVelocity = value(velocity);
      } else if (!isHamiltonian()) {
        momentum->refuse("'momentum' needs a 'hamiltonian'; give the 'velocity' instead");
      } else if (velocity != nullptr) {
        momentum->refuse("give either 'velocity' or 'momentum'");
      } else {
        coordinate.initialVelocity = {};
        coordinate.initialMomentum = value(momentum);
      }
      coordinate.velocityOmitted = velocity == nullptr && momentum == nullptr;
      if (const Node* hold = node.find("hold"))
        coordinate.holdPosition = coordinate.holdVelocity = hold->boolean();
      coordinate.unit = textAt(node, "unit");
    }
  }

  void readEnergies(Dependence& dependence) {
    const auto term = [&](std::string_view key, unsigned rates) {
      const Node* node = root_.find(key);
      if (node == nullptr) return Expr();
      const Expr value = scope_.expression(*node);
      dependence.allow(value, Dependence::Position | rates, inQuotes(key), node->location);
      return value;
    };
    const Expr kinetic = term("kinetic", Dependence::Velocity);
    const Expr potential = term("potential", Dependence::Velocity);
    model_.lagrangian = term("lagrangian", Dependence::Velocity);
    model_.hamiltonian = term("hamiltonian", Dependence::Momentum);
    model_.dissipation = term("dissipation", Dependence::Velocity);

    const bool hasBodies = model_.coordinates.size() > coordinates_.size();
    if (model_.hamiltonian && hasBodies) {
      root_.at("hamiltonian")
          .refuse("a scene with bodies takes 'kinetic' and 'potential', not 'hamiltonian'");
    }
    if ((model_.hamiltonian && model_.lagrangian) ||
        ((model_.hamiltonian || model_.lagrangian) && (kinetic || potential))) {
      throw Error(Failure::Input,
                  "give the energies one way: 'kinetic' and 'potential', or 'lagrangian', or 'hamiltonian'",
                  root_.at(model_.hamiltonian ? "hamiltonian" : "lagrangian").keyLocation);
    }
    if (model_.hamiltonian || model_.lagrangian) return;
    if (!kinetic && !hasBodies) {
      throw Error(Failure::Input,
                  "the coordinates have no inertia; give 'kinetic', 'lagrangian' or 'hamiltonian'",
                  root_.at("coordinates").keyLocation);
    }
    const Expr zero = graph_.constant(0);
    model_.lagrangian = (kinetic ? kinetic : zero) - (potential ? potential : zero);
  }

  std::vector<std::string_view> coordinateNames() const {
    std::vector<std::string_view> names;
    for (const Coordinate& coordinate : model_.coordinates) names.emplace_back(coordinate.name);
    return names;
  }

  void readForces(Dependence& dependence) {
    const unsigned kinds = Dependence::Position | Dependence::Velocity | Dependence::Multiplier |
                           (isHamiltonian() ? Dependence::Momentum : 0U);
    for (const Member& member : membersAt(root_, "forces")) {
      const auto found = coordinateIndices_.find(member.name);
      if (found == coordinateIndices_.end()) {
        throw Error(Failure::Input,
                    "a force acts on a coordinate, and " + inQuotes(member.name) + " is none" +
                        suggestion(member.name, coordinateNames()),
                    member.node->keyLocation);
      }
      const Expr value = scope_.expression(*member.node, member.bindings);
      dependence.allow(value, kinds, "a force", member.node->location);
      Expr& force = model_.coordinates[found->second].force;
      force = force ? force + value : value;
    }
  }

  void readConstraints(Dependence& dependence) {
    const auto read = [&](const std::vector<Member>& members, std::vector<Constraint>& into, const char* kind,
                          unsigned needed, const char* lack) {
      std::vector<Expr> values;
      for (const Member& member : members) values.push_back(scope_.equation(*member.node, member.bindings));
      if (needed == Dependence::Velocity) values = momentaAsVelocities(model_, values);
      for (std::size_t i = 0; i < members.size(); ++i) {
        const std::string subject = fmt::format("the {} constraint {}", kind, inQuotes(members[i].name));
        dependence.allow(values[i], Dependence::Position | needed, subject, members[i].node->location);
        if ((dependence.of(values[i]) & needed) == 0) members[i].node->refuse(subject + lack);
        into[i].expression = values[i];
      }
    };
    read(holonomic_, model_.holonomic, "holonomic", Dependence::Position, " depends on no coordinate");
    read(nonholonomic_, model_.nonholonomic, "nonholonomic", Dependence::Velocity,
         " has no velocity in it; move it under 'holonomic'");
  }

  void addStateColumns() {
    const std::span<const Coordinate> typed(model_.coordinates.data(), coordinates_.size());
    model_.columns.push_back({"t", graph_.time()});
    for (const Coordinate& one : typed) model_.columns.push_back({one.name, one.position, one.unit});
    for (const Coordinate& one : typed) {
      model_.columns.push_back(
          {"der(" + one.name + ")", one.velocity, one.unit.empty() ? "" : one.unit + "/s"});
    }
    if (!isHamiltonian()) return;
    for (const Coordinate& one : typed) model_.columns.push_back({"mom(" + one.name + ")", one.momentum});
  }

  void addResultColumns(const std::vector<Member>& outputs, Dependence& dependence) {
    const auto addVariable = [&](Expr variable) {
      model_.columns.push_back({graph_.info(variable).name, variable});
    };
    for (std::size_t i = 0; i < holonomic_.size(); ++i) addVariable(model_.holonomic[i].multiplier);
    for (std::size_t i = 0; i < nonholonomic_.size(); ++i) addVariable(model_.nonholonomic[i].multiplier);
    for (const Member& output : outputs) {
      const Expr value = scope_.find(output.name);
      dependence.allow(value, Dependence::inFrame, "an output", output.node->location);
      model_.columns.push_back({output.name, value, textAt(*output.node, "unit")});
    }
    for (const Expr result :
         {model_.energy, model_.energyError, model_.driftPosition, model_.driftVelocity}) {
      addVariable(result);
    }
  }

  void applyOverrides() {
    while (!scope_.unusedOverrides().empty()) {
      const Override given = scope_.unusedOverrides().front();
      const bool velocity = given.name.starts_with("der(") && given.name.ends_with(')');
      const bool momentum = given.name.starts_with("mom(") && given.name.ends_with(')') && isHamiltonian();
      const auto found = coordinateIndices_.find(
          velocity || momentum ? given.name.substr(4, given.name.size() - 5) : given.name);
      if (found == coordinateIndices_.end()) {
        std::vector<std::string_view> names = coordinateNames();
        for (const Parameter& parameter : scope_.parameters()) names.emplace_back(parameter.name);
        const std::string nearest = suggestion(given.name, names);
        throw Error(Failure::Input, "cannot set " + inQuotes(given.name) +
                                        ": it is no parameter or coordinate" +
                                        (nearest.empty() ? "; those are " + listed(names) : nearest));
      }
      Coordinate& coordinate = model_.coordinates[found->second];
      const Expr value = scope_.fixed(*scope_.takeOverride(given.name));
      if (!velocity && !momentum) {
        coordinate.initialPosition = value;
        continue;
      }
      coordinate.initialVelocity = velocity ? value : Expr();
      coordinate.initialMomentum = momentum ? value : Expr();
      coordinate.velocityOmitted = false;
    }
  }

  const Document& document_;
  const Node& root_;
  Model& model_;
  Graph& graph_;
  Scope& scope_;
  // As typed; whatever bodies add follows these in the model's lists.
  std::vector<Member> coordinates_, holonomic_, nonholonomic_;
  std::unordered_map<std::string, std::size_t> coordinateIndices_;
};

}  // namespace

void checkFormat(const Node& root) {
  if (root.kind == Node::Kind::Empty) throw Error(Failure::Input, "the scene is empty", {1, 1});
  if (!root.isMap())
    root.refuse("this is not a scene: expected lines of 'key: value', such as 'coordinates:'");
  const Node* format = root.find("format");
  if (format == nullptr) return;
  double version = 0;
  const char* const last = format->text.data() + format->text.size();
  const bool isNumber = std::from_chars(format->text.data(), last, version).ptr == last;
  if (isNumber && version > formatVersion) {
    format->refuse(
        fmt::format("the scene is in format {}, but this program knows formats up to {}; update Vinculum",
                    version, formatVersion));
  }
  if (!isNumber || version != formatVersion)
    format->refuse(fmt::format("'format' must be {}", formatVersion));
}

const std::vector<std::string_view>& mechanismKeys() {
  static const std::vector<std::string_view> keys = [] {
    std::vector<std::string_view> all{
        "format",      "name",        "description", "topic",      "parameters",  "coordinates",
        "definitions", "kinetic",     "potential",   "lagrangian", "hamiltonian", "dissipation",
        "forces",      "constraints", "outputs",     "events",     "view",        "simulation",
        "extends",     "interval",    "conditions",  "solver",     "exact"};
    all.insert(all.end(), bodies::rootKeys.begin(), bodies::rootKeys.end());
    return all;
  }();
  return keys;
}

Model buildModel(const Document& document, const std::vector<Override>& overrides, const Node& options) {
  const Node& root = document.root;
  checkFormat(root);
  if (const Node* unknowns = root.find("unknowns")) {
    throw Error(Failure::Input, "a scene with 'unknowns' is a boundary value problem; use 'vinculum solve'",
                unknowns->keyLocation);
  }
  root.allowKeys(mechanismKeys());

  Model model;
  model.graph = std::make_unique<Graph>();
  model.scope = std::make_unique<Scope>(*model.graph, root, overrides);
  model.name = textAt(root, "name");
  if (model.name.empty()) model.name = document.name.substr(document.name.rfind('/') + 1);
  model.description = textAt(root, "description");
  model.topic = textAt(root, "topic");
  ModelReader(document, model).read(options);
  return model;
}

}  // namespace vinculum
