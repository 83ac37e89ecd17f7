#include "mechanics/bodies/solid.h"

#include <fmt/format.h>

#include <numbers>

#include "mechanics/model/colours.h"

namespace vinculum::bodies {
namespace {

using Kind = Solid::Kind;

/// In the order of Solid::Kind.
const std::vector<std::string_view> kindNames{"box",  "sphere", "ellipsoid", "cylinder",
                                              "disc", "rod",    "mesh",      "plane"};

bool isRound(Kind kind) {
  return kind == Kind::Cylinder || kind == Kind::Disc || kind == Kind::Rod;
}

class SolidReader {
public:
  SolidReader(const Entry& body, const Node& part, const Vector3& position, const Quaternion& orientation)
      : body_(body), part_(part), position_(position), bodyAxes_(rotationMatrix(orientation)) {}

  Solid read() {
    findKind();
    solid_.turn = noTurn(body_.graph());
    solid_.centre = position_;
    readDimensions();
    readPlace();
    if (const Node* mass = part_.find("mass")) solid_.mass = body_.notNegative(*mass, "mass");
    if (const Node* colour = part_.find("colour")) solid_.colour = readColour(*colour);
    if (const Node* colour = part_.find("color")) solid_.colour = readColour(*colour);
    if (const Node* opacity = part_.find("opacity")) {
      solid_.opacity = body_.scope().pinnedValueOf(body_.notNegative(*opacity, "opacity"));
    }
    solid_.trail = part_.find("trail") != nullptr && part_.find("trail")->boolean();
    return solid_;
  }

private:
  void findKind() {
    if (!part_.isMap())
      body_.refuse(part_, "expected a solid, such as {box: [1, 0.1, 0.1]} or {sphere: 0.1}");
    std::vector<std::string_view> keys = kindNames;
    keys.insert(keys.end(), {"at", "offset", "orientation", "axis", "scale", "mass", "colour", "color",
                             "opacity", "trail"});
    part_.allowKeys(keys);
    for (std::size_t i = 0; i < kindNames.size(); ++i) {
      const Node* found = part_.find(kindNames[i]);
      if (found == nullptr) continue;
      if (given_ != nullptr) body_.refuse(*found, "for several solids, make the shape a list of them");
      given_ = found;
      solid_.kind = static_cast<Kind>(i);
    }
    if (given_ == nullptr) {
      body_.refuse(part_,
                   "the shape needs one of box, sphere, ellipsoid, cylinder, disc, rod, mesh and plane");
    }
  }

  /// The dimension that comes at this place in the short form, `[radius, length]` or a lone number.
  Expr dimension(std::string_view name, std::size_t place, bool needed) const {
    const Node* found = nullptr;
    if (given_->isMap()) found = given_->find(name);
    if (given_->isList() && place < given_->children.size()) found = &given_->children[place];
    if (given_->isScalar() && place == 0) found = given_;
    if (found == nullptr && needed)
      body_.refuse(*given_, fmt::format("the {} needs a {}", given_->key, name));
    return found == nullptr ? Expr() : body_.notNegative(*found, name);
  }

  void allow(const std::vector<std::string_view>& keys, std::size_t longestList) const {
    if (given_->isMap()) given_->allowKeys(keys);
    if (given_->isList() && given_->children.size() > longestList) {
      body_.refuse(*given_, fmt::format("too many numbers for a {}", given_->key));
    }
  }

  void readDimensions() {
    const bool betweenEnds = given_->find("from") != nullptr || given_->find("to") != nullptr;
    switch (solid_.kind) {
      case Kind::Box:
      case Kind::Ellipsoid:
        solid_.size = body_.vector(*given_);
        for (const Node& side : given_->children) body_.notNegative(side, "size");
        break;
      case Kind::Sphere:
        allow({"radius"}, 1);
        solid_.radius = dimension("radius", 0, true);
        break;
      case Kind::Cylinder:
        allow({"radius", "length", "axis", "from", "to"}, 2);
        solid_.radius = dimension("radius", 0, true);
        solid_.length = dimension("length", 1, !betweenEnds);
        break;
      case Kind::Disc:
        allow({"radius", "thickness", "axis"}, 2);
        solid_.radius = dimension("radius", 0, true);
        solid_.length = dimension("thickness", 1, false);
        break;
      case Kind::Rod:
        allow({"length", "radius", "axis", "from", "to"}, 2);
        solid_.length = dimension("length", 0, !betweenEnds);
        solid_.radius = dimension("radius", 1, false);
        break;
      case Kind::Mesh: readMesh(); break;
      case Kind::Plane: readPlane(); break;
    }
    if (betweenEnds) readEnds();
    const Node* scale = part_.find("scale");
    if (scale != nullptr && solid_.kind != Kind::Mesh) body_.refuse(*scale, "only a mesh takes a scale");
  }

  void readMesh() {
    if (!given_->isScalar()) body_.refuse(*given_, "expected the name of an STL or OBJ file");
    solid_.file = given_->text;
    solid_.size = constantVector(body_.graph(), 1, 1, 1);
    if (const Node* scale = part_.find("scale")) {
      solid_.size = scale->isScalar() ? body_.number(*scale) * solid_.size : body_.vector(*scale);
    }
  }

  void readPlane() {
    if (body_.find("fixed") == nullptr || !body_.find("fixed")->boolean())
      body_.refuse(*given_,
                   "a plane is endless, so its body needs 'fixed: true'; one that moves can be a box");
    allow({"normal"}, 3);
    const Node* normal = given_->isScalar() || given_->isList() ? given_ : given_->find("normal");
    if (normal == nullptr) body_.refuse(*given_, "the plane needs a normal, as in {plane: {normal: z}}");
    solid_.axis = body_.direction(*normal);
  }

  void readEnds() {
    for (const Node* surplus : {given_->find("length"), given_->find("axis"), part_.find("axis"),
                                part_.find("at"), part_.find("offset"), part_.find("orientation")}) {
      if (surplus != nullptr)
        body_.refuse(*surplus, fmt::format("'from' and 'to' leave no room for '{}'", surplus->key));
    }
    const Vector3 from = body_.vector(given_->at("from"));
    const Vector3 to = body_.vector(given_->at("to"));
    if (body_.isZero(to - from)) body_.refuse(*given_, "'from' and 'to' are the same point");
    solid_.length = norm(to - from);
    solid_.axis = transposed(bodyAxes_) * normalised(to - from);
    solid_.centre = 0.5 * (from + to);
    solid_.placed = true;
  }

  void readPlace() {
    const Node* at = part_.find("at");
    const Node* offset = part_.find("offset");
    if (at != nullptr && offset != nullptr) body_.refuse(*offset, "give a solid 'at' or 'offset', not both");
    if (at != nullptr) solid_.centre = body_.vector(*at);
    if (offset != nullptr) solid_.centre = position_ + bodyAxes_ * body_.vector(*offset);
    solid_.placed = solid_.placed || at != nullptr;

    if (const Node* turn = part_.find("orientation")) solid_.turn = body_.orientation(*turn).turn;
    const Node* axis = given_->find("axis") != nullptr ? given_->find("axis") : part_.find("axis");
    if (solid_.kind == Kind::Plane && axis != nullptr)
      body_.refuse(*axis, "a plane takes a normal, not an axis");
    if (!isRound(solid_.kind) && solid_.kind != Kind::Plane) {
      if (axis != nullptr)
        body_.refuse(*axis, fmt::format("a {} takes an orientation, not an axis", given_->key));
      return;
    }
    if (axis != nullptr) solid_.axis = body_.direction(*axis);
    if (!solid_.axis[0]) {
      const double alongX = solid_.kind == Kind::Rod ? 1 : 0;
      solid_.axis = constantVector(body_.graph(), alongX, 0, 1 - alongX);
    }
    const Quaternion turn = solid_.turn;
    solid_.turn = turn * turnFromZ(solid_.axis);
    solid_.axis = rotationMatrix(turn) * solid_.axis;
  }

  const Entry& body_;
  const Node& part_;
  Vector3 position_;
  Matrix3 bodyAxes_;
  const Node* given_ = nullptr;
  Solid solid_;
};

}  // namespace

std::string_view Solid::kindName() const {
  return kindNames[static_cast<int>(kind)];
}

Expr Solid::volume() const {
  constexpr double pi = std::numbers::pi;
  if (kind == Kind::Box) return size[0] * size[1] * size[2];
  if (kind == Kind::Ellipsoid) return pi / 6 * size[0] * size[1] * size[2];
  if (kind == Kind::Sphere) return 4 * pi / 3 * radius * square(radius);
  return radius && length ? pi * square(radius) * length : Expr();
}

Matrix3 Solid::gyration() const {
  Graph& graph = centre[0].graph();
  const Matrix3 identity = diagonalMatrix(constantVector(graph, 1, 1, 1));
  if (kind == Kind::Sphere) return 2 * square(radius) / 5 * identity;
  if (isRound(kind)) {
    const Expr along = radius ? square(radius) / 2 : graph.constant(0);
    const Expr across = along / 2 + (length ? square(length) / 12 : graph.constant(0));
    return across * (identity + outer(-axis, axis)) + along * outer(axis, axis);
  }
  const double divisor = kind == Kind::Box ? 12 : 20;
  const auto about = [&](int i) { return (square(size[(i + 1) % 3]) + square(size[(i + 2) % 3])) / divisor; };
  return turned(diagonalMatrix({about(0), about(1), about(2)}), rotationMatrix(turn));
}

std::vector<Solid> readSolids(const Entry& body, const Node& shape, const Vector3& position,
                              const Quaternion& orientation) {
  if (!shape.isList()) return {SolidReader(body, shape, position, orientation).read()};
  std::vector<Solid> solids;
  for (const Node& part : shape.children)
    solids.push_back(SolidReader(body, part, position, orientation).read());
  return solids;
}

}  // namespace vinculum::bodies
