#include "mechanics/model/spatial.h"

#include "core/symbolic/calculus.h"

namespace vinculum::bodies {

Vector3 constantVector(Graph& graph, double x, double y, double z) {
  return {graph.constant(x), graph.constant(y), graph.constant(z)};
}

Vector3 namedAxis(Graph& graph, const Node& word) {
  const int index = word.choice({"x", "y", "z", "-x", "-y", "-z"});
  Vector3 axis = constantVector(graph, 0, 0, 0);
  axis[index % 3] = graph.constant(index < 3 ? 1 : -1);
  return axis;
}

Vector3 operator+(const Vector3& a, const Vector3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

Vector3 operator-(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

Vector3 operator-(const Vector3& a) {
  return {-a[0], -a[1], -a[2]};
}

Vector3 operator*(Expr factor, const Vector3& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

Vector3 operator*(double factor, const Vector3& a) {
  return a[0].graph().constant(factor) * a;
}

Expr dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Expr norm(const Vector3& a) {
  return sqrt(dot(a, a));
}

Expr smoothRoot(Expr square) {
  return sqrt(square + 1e-60);
}

Expr smoothNorm(const Vector3& a) {
  return smoothRoot(dot(a, a));
}

Vector3 normalised(const Vector3& a) {
  const Expr length = norm(a);
  return {a[0] / length, a[1] / length, a[2] / length};
}

Vector3 rateOf(const Vector3& a) {
  const std::vector<Expr> rates = timeDerivatives(a);
  return {rates[0], rates[1], rates[2]};
}

// Duff and others, "Building an orthonormal basis, revisited": one formula for every direction, so an axis
// may depend on parameters.
std::array<Vector3, 2> perpendiculars(const Vector3& axis) {
  const auto [x, y, z] = axis;
  const Expr side = 1 - 2 * apply(Op::Less, z, z.graph().constant(0));
  const Expr a = -1 / (side + z);
  const Expr b = x * y * a;
  return {Vector3{1 + side * x * x * a, side * b, -side * x}, Vector3{b, side + y * y * a, -y}};
}

Quaternion noTurn(Graph& graph) {
  const Expr zero = graph.constant(0);
  return {graph.constant(1), zero, zero, zero};
}

Quaternion turnAbout(const Vector3& unitAxis, Expr angle) {
  const Vector3 part = sin(angle / 2) * unitAxis;
  return {cos(angle / 2), part[0], part[1], part[2]};
}

Quaternion turnFromZ(const Vector3& axis) {
  const auto [x, y, z] = axis;
  const Expr zero = z.graph().constant(0);
  const Expr reversed = apply(Op::Less, 1 + z, z.graph().constant(1e-14));
  const Expr w = apply(Op::Select, reversed, zero, 1 + z);
  const Expr aboutX = apply(Op::Select, reversed, zero + 1, -y);
  const Expr length = sqrt(w * w + aboutX * aboutX + x * x);
  return {w / length, aboutX / length, x / length, zero};
}

Quaternion operator*(const Quaternion& a, const Quaternion& b) {
  const Vector3 u = vectorPart(a);
  const Vector3 v = vectorPart(b);
  const Vector3 part = a[0] * v + b[0] * u + cross(u, v);
  return {a[0] * b[0] - dot(u, v), part[0], part[1], part[2]};
}

Expr dot(const Quaternion& a, const Quaternion& b) {
  return a[0] * b[0] + dot(vectorPart(a), vectorPart(b));
}

Quaternion conjugate(const Quaternion& q) {
  return {q[0], -q[1], -q[2], -q[3]};
}

Quaternion pure(const Vector3& a) {
  return {a[0].graph().constant(0), a[0], a[1], a[2]};
}

Vector3 vectorPart(const Quaternion& q) {
  return {q[1], q[2], q[3]};
}

Matrix3 rotationMatrix(const Quaternion& q) {
  const auto [w, x, y, z] = q;
  return {Vector3{(w * w - z * z) + (x * x - y * y), 2 * (x * y - w * z), 2 * (x * z + w * y)},
          Vector3{2 * (x * y + w * z), (w * w - z * z) - (x * x - y * y), 2 * (y * z - w * x)},
          Vector3{2 * (x * z - w * y), 2 * (y * z + w * x), (w * w + z * z) - (x * x + y * y)}};
}

Matrix3 diagonalMatrix(const Vector3& entries) {
  const Expr zero = entries[0].graph().constant(0);
  return {Vector3{entries[0], zero, zero}, Vector3{zero, entries[1], zero}, Vector3{zero, zero, entries[2]}};
}

Matrix3 outer(const Vector3& a, const Vector3& b) {
  return {a[0] * b, a[1] * b, a[2] * b};
}

Matrix3 transposed(const Matrix3& m) {
  return {Vector3{m[0][0], m[1][0], m[2][0]}, Vector3{m[0][1], m[1][1], m[2][1]},
          Vector3{m[0][2], m[1][2], m[2][2]}};
}

Matrix3 operator+(const Matrix3& a, const Matrix3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

Matrix3 operator*(Expr factor, const Matrix3& m) {
  return {factor * m[0], factor * m[1], factor * m[2]};
}

Matrix3 operator*(const Matrix3& a, const Matrix3& b) {
  const Matrix3 columns = transposed(b);
  return {columns * a[0], columns * a[1], columns * a[2]};
}

Vector3 operator*(const Matrix3& m, const Vector3& a) {
  return {dot(m[0], a), dot(m[1], a), dot(m[2], a)};
}

Matrix3 turned(const Matrix3& tensor, const Matrix3& rotation) {
  return rotation * tensor * transposed(rotation);
}

}  // namespace vinculum::bodies
