#include "mechanics/reading/view_reader.h"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "core/symbolic/calculus.h"
#include "mechanics/model/colours.h"
#include "mechanics/model/dependence.h"
#include "mechanics/model/spatial.h"
#include "mechanics/reading/default_view.h"

namespace vinculum {
namespace {

using bodies::constantVector, bodies::norm, bodies::normalised, bodies::operator+, bodies::operator*;
using bodies::noTurn, bodies::Quaternion, bodies::rotationMatrix, bodies::turnAbout, bodies::turnFromZ;
using Kind = Shape::Kind;
using Words = std::vector<std::string_view>;

constexpr std::size_t mostShapes = 200'000;

struct Entry {
  std::string_view word;
  Kind kind;
  Words keys;
  bool turns = false;
};

const std::vector<Entry> entries{
    {"sphere", Kind::Sphere, {"radius"}, true},
    {"ellipsoid", Kind::Ellipsoid, {"size"}, true},
    {"box", Kind::Box, {"size"}, true},
    {"disc", Kind::Cylinder, {"radius", "thickness"}, true},
    {"cylinder", Kind::Cylinder, {"radius", "length"}, true},
    {"rod", Kind::Rod, {"to", "along", "radius"}},
    {"spring", Kind::Spring, {"to", "along", "radius"}},
    {"arrow", Kind::Arrow, {"to", "along", "radius"}},
    {"curve", Kind::Curve, {"u", "radius"}},
    {"surface", Kind::Surface, {"u", "v"}},
    {"trail", Kind::Trail, {}},
    {"mesh", Kind::Mesh, {"file", "size"}, true},
    {"label", Kind::Label, {"text"}},
    {"group", {}, {"shapes"}, true},
};

/// What a shape takes over from the groups round it.
struct Context {
  std::string name;
  Bindings bindings;
  Vector3 origin;
  Quaternion turn;
  std::string colour;
  double opacity = 1;

  Vector3 turned(const Vector3& local) const { return rotationMatrix(turn) * local; }
  Vector3 placed(const Vector3& local) const { return origin + turned(local); }
};

class ViewReader {
public:
  ViewReader(const Document& document, Model& model)
      : directory_(document.directory),
        model_(model),
        scope_(*model.scope),
        graph_(*model.graph),
        dependence_(model) {}

  void read(const Node& list) {
    readList(list, {.origin = constantVector(graph_, 0, 0, 0), .turn = noTurn(graph_)});
  }

private:
  void readList(const Node& list, const Context& outer) {
    if (!list.isList() && list.kind != Node::Kind::Empty)
      list.refuse("expected a list of shapes, each on a line such as: - {sphere: [x, y], radius: 0.1}");
    for (const Node& node : list.children) {
      if (!node.isMap()) node.refuse("expected a shape, such as {sphere: [x, y], radius: 0.1}");
      if (const Node* camera = node.find("camera")) {
        node.allowKeys({"camera"});
        readCamera(*camera);
        continue;
      }
      Context context = outer;
      if (outer.name.empty()) context.name = fmt::format("view {}", &node - list.children.data() + 1);
      const Node* range = node.find("for");
      if (range == nullptr) {
        readEntry(node, context);
        continue;
      }
      int index = 0;
      for (Bindings& bindings : scope_.range(*range, outer.bindings)) {
        Context member = context;
        member.bindings = std::move(bindings);
        if (outer.name.empty()) member.name += fmt::format("[{}]", ++index);
        readEntry(node, member);
      }
    }
  }

  void readCamera(const Node& camera) {
    camera.allowKeys({"from", "up", "follow"});
    const auto direction = [&](const Node& node) {
      if (node.isScalar()) return bodies::namedAxis(graph_, node);
      const Vector3 vector = scope_.vector(node);
      for (const Node& part : node.children) scope_.fixed(part);
      if (scope_.isZero(norm(vector))) node.refuse("a direction cannot be zero");
      return vector;
    };
    if (const Node* from = camera.find("from")) model_.viewpoint.from = direction(*from);
    if (const Node* up = camera.find("up")) model_.viewpoint.up = direction(*up);
    if (const Node* follow = camera.find("follow")) model_.viewpoint.follow = scope_.vector(*follow);
  }

  /// `trail` is a kind only where no other is named.
  static const Entry& entryOf(const Node& node) {
    const Entry* found = nullptr;
    for (const Entry& entry : entries)
      if (node.find(entry.word) != nullptr && (found == nullptr || found->word == "trail")) found = &entry;
    Words keys{"colour", "color", "opacity", "trail", "for", "body", "angle", "axis", "orientation"};
    if (found != nullptr && !found->turns) keys.resize(keys.size() - 3);
    for (const Entry& entry : entries) {
      if (found != nullptr && found != &entry) continue;
      keys.push_back(entry.word);
      keys.insert(keys.end(), entry.keys.begin(), entry.keys.end());
    }
    if (found == nullptr) keys.emplace_back("camera");
    node.allowKeys(keys);
    if (found == nullptr) node.refuse("name the kind of shape and its place, as in {sphere: [x, y]}");
    return *found;
  }

  void readEntry(const Node& node, Context context) {
    if (++entriesRead_ > mostShapes)
      node.refuse(fmt::format("a view may have {} shapes at most", mostShapes));
    const Entry& entry = entryOf(node);
    readStyle(node, context);
    if (const Node* body = node.find("body")) enterBody(*body, context);

    Shape shape{
        .kind = entry.kind, .name = context.name, .colour = context.colour, .opacity = context.opacity};
    if (entry.kind == Kind::Curve || entry.kind == Kind::Surface) readRanges(node, shape, context.bindings);
    shape.at = context.placed(scope_.vector(node.at(entry.word), context.bindings));
    if (entry.turns) shape.orientation = context.turn * readTurn(node, context.bindings);
    if (entry.word == "group") {
      context.origin = shape.at;
      context.turn = shape.orientation;
      readList(node.at("shapes"), context);
    } else {
      readDimensions(node, entry, context, shape);
      checkVariables(node, shape);
      model_.shapes.push_back(shape);
    }

    const Node* trail = node.find("trail");
    if (entry.kind == Kind::Trail || trail == nullptr || !trail->boolean()) return;
    if (shape.u) trail->refuse(fmt::format("a {} has no one point to leave a trail", entry.word));
    model_.shapes.push_back({.kind = Kind::Trail,
                             .name = shape.name,
                             .at = shape.to[0] ? shape.to : shape.at,
                             .colour = shape.colour});
  }

  void checkVariables(const Node& node, const Shape& shape) {
    std::vector<Expr> parts{shape.radius, shape.length}, own{shape.u, shape.v};
    for (const Vector3& vector : {shape.at, shape.to, shape.size})
      parts.insert(parts.end(), vector.begin(), vector.end());
    parts.insert(parts.end(), shape.orientation.begin(), shape.orientation.end());
    std::erase(parts, Expr());
    std::erase(own, Expr());
    if (!own.empty()) parts = substitute(parts, own, std::vector(own.size(), graph_.time()));
    for (const Expr part : parts) dependence_.allow(part, Dependence::inFrame, "a shape", node.location);
  }

  void readStyle(const Node& node, Context& context) {
    for (const Node* colour : {node.find("colour"), node.find("color")})
      if (colour != nullptr) context.colour = readColour(*colour);
    if (const Node* opacity = node.find("opacity")) {
      context.opacity = scope_.structuralValueOf(scope_.fixed(*opacity, context.bindings));
      if (!(context.opacity >= 0 && context.opacity <= 1)) opacity->refuse("the opacity must be from 0 to 1");
    }
  }

  void enterBody(const Node& node, Context& context) {
    const std::string name = scope_.name(node, context.bindings);
    const auto quantity = [&](const char* suffix) {
      try {
        return scope_.expression(name + suffix);
      } catch (const Error&) {
        node.refuse(fmt::format("there is no body called '{}'", name));
      }
    };
    context.origin = {quantity(".x"), quantity(".y"), quantity(".z")};
    context.turn = {quantity(".qw"), quantity(".qx"), quantity(".qy"), quantity(".qz")};
    context.name = name;
  }

  void readRanges(const Node& node, Shape& shape, Bindings& bindings) {
    const auto range = [&](const char* key) -> std::array<Expr, 2> {
      const Node* given = node.find(key);
      if (given == nullptr) return {graph_.constant(0), graph_.constant(1)};
      if (!given->isList() || given->children.size() != 2) given->refuse("expected [FROM, TO]");
      return {scope_.expression(given->children[0], bindings),
              scope_.expression(given->children[1], bindings)};
    };
    shape.uRange = range("u");
    if (shape.kind == Kind::Surface) shape.vRange = range("v");
    bindings.emplace_back("u", shape.u = graph_.variable("u"));
    if (shape.kind == Kind::Surface) bindings.emplace_back("v", shape.v = graph_.variable("v"));
  }

  void readDimensions(const Node& node, const Entry& entry, const Context& context, Shape& shape) {
    const Bindings& bindings = context.bindings;
    const auto number = [&](const char* key, bool needed) {
      const Node* given = needed ? &node.at(key) : node.find(key);
      return given != nullptr ? scope_.expression(*given, bindings) : Expr();
    };
    shape.radius = number("radius", false);
    shape.length = entry.word == "cylinder" ? number("length", true) : number("thickness", false);
    if (entry.kind == Kind::Box || entry.kind == Kind::Ellipsoid || node.find("size") != nullptr) {
      const Node& size = node.at("size");
      if (entry.kind != Kind::Box && size.children.size() != 3) size.refuse("expected three numbers");
      shape.size = scope_.vector(size, bindings);
    }
    if (entry.kind == Kind::Rod || entry.kind == Kind::Spring || entry.kind == Kind::Arrow) {
      const Node *to = node.find("to"), *along = node.find("along");
      if ((to == nullptr) == (along == nullptr))
        node.refuse(fmt::format("give the {} either 'to' or 'along'", entry.word));
      shape.to = to != nullptr ? context.placed(scope_.vector(*to, bindings))
                               : shape.at + context.turned(scope_.vector(*along, bindings));
    }
    if (entry.kind == Kind::Label) shape.text = node.at("text").text;
    if (entry.kind == Kind::Mesh)
      shape.file = (std::filesystem::path(directory_) / node.at("file").text).string();
  }

  Quaternion readTurn(const Node& node, const Bindings& bindings) {
    const Node *angle = node.find("angle"), *axis = node.find("axis"),
               *orientation = node.find("orientation");
    if (orientation != nullptr) {
      if (angle != nullptr || axis != nullptr)
        orientation->refuse("give an orientation, or an axis or angle, not both");
      if (orientation->isScalar()) return about(2, *orientation, bindings);
      if (!orientation->isList()) return readOneTurn(*orientation, bindings);
      Quaternion turn = noTurn(graph_);
      for (const Node& step : orientation->children) turn = turn * readOneTurn(step, bindings);
      return turn;
    }
    if (axis != nullptr && angle != nullptr)
      angle->refuse("to turn about an axis, write orientation: {axis: [x, y, z], angle: A}");
    if (axis != nullptr) return turnFromZ(direction(*axis, bindings));
    return angle != nullptr ? about(2, *angle, bindings) : noTurn(graph_);
  }

  Quaternion readOneTurn(const Node& node, const Bindings& bindings) {
    node.allowKeys({"x", "y", "z", "axis", "angle", "rpy", "quaternion"});
    const bool aboutAxis = node.find("axis") != nullptr || node.find("angle") != nullptr;
    if (aboutAxis && node.children.size() <= 2)
      return turnAbout(direction(node.at("axis"), bindings), scope_.expression(node.at("angle"), bindings));
    if (node.children.size() != 1) node.refuse("give one turn, or a list of them in order: [{z: A}, {x: B}]");
    if (const Node* rpy = node.find("rpy")) {
      if (rpy->children.size() != 3) rpy->refuse("expected [ROLL, PITCH, YAW]");
      const std::vector<Node>& angles = rpy->children;
      return about(2, angles[2], bindings) * about(1, angles[1], bindings) * about(0, angles[0], bindings);
    }
    if (const Node* quaternion = node.find("quaternion")) {
      if (quaternion->children.size() != 4) quaternion->refuse("expected [w, x, y, z]");
      Quaternion q;
      for (int i = 0; i < 4; ++i) q[i] = scope_.expression(quaternion->children[i], bindings);
      const Expr size = sqrt(square(q[0]) + square(q[1]) + square(q[2]) + square(q[3]));
      for (Expr& part : q) part = part / size;
      return q;
    }
    return about(node.find("x") != nullptr   ? 0
                 : node.find("y") != nullptr ? 1
                                             : 2,
                 node.children[0], bindings);
  }

  Quaternion about(int axis, const Node& angle, const Bindings& bindings) {
    return turnAbout(constantVector(graph_, axis == 0, axis == 1, axis == 2),
                     scope_.expression(angle, bindings));
  }

  Vector3 direction(const Node& node, const Bindings& bindings) {
    if (node.isScalar()) return bodies::namedAxis(graph_, node);
    const Vector3 vector = scope_.vector(node, bindings);
    if (norm(vector).isZero()) node.refuse("an axis cannot be zero");
    return normalised(vector);
  }

  std::string directory_;
  Model& model_;
  Scope& scope_;
  Graph& graph_;
  Dependence dependence_;
  std::size_t entriesRead_ = 0;
};

void checkMeshFiles(Model& model) {
  constexpr std::uintmax_t mostMegabytes = 200;
  std::set<std::string> files;
  for (const Shape& shape : model.shapes) {
    if (shape.kind != Shape::Kind::Mesh || !files.insert(shape.file).second) continue;
    std::error_code unreadable;
    const std::uintmax_t bytes = std::filesystem::file_size(shape.file, unreadable);
    if (unreadable) {
      model.warnings.push_back(
          fmt::format("the mesh '{}' was not found, and is drawn as a small box", shape.file));
    } else if (bytes > mostMegabytes * 1'000'000) {
      throw Error(Failure::Input,
                  fmt::format("the mesh '{}' is larger than the limit of {} MB; use a simpler one",
                              shape.file, mostMegabytes));
    }
  }
}

}  // namespace

void readView(const Document& document, Model& model) {
  if (const Node* view = document.root.find("view")) ViewReader(document, model).read(*view);
  if (model.shapes.empty()) addDefaultView(model);
  checkMeshFiles(model);
}

}  // namespace vinculum
