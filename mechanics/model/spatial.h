#pragma once

#include <array>

#include "mechanics/model/scope.h"

/// Vectors, turns and inertia tensors whose entries are expressions.
namespace vinculum::bodies {

using Quaternion = std::array<Expr, 4>;  // w, x, y, z
using Matrix3 = std::array<Vector3, 3>;  // by rows

inline constexpr std::array axisNames{"x", "y", "z"};

Vector3 constantVector(Graph& graph, double x, double y, double z);
/// Reads one of the words `x`, `y`, `z`, `-x`, `-y` and `-z`.
Vector3 namedAxis(Graph& graph, const Node& word);
Vector3 operator+(const Vector3& a, const Vector3& b);
Vector3 operator-(const Vector3& a, const Vector3& b);
Vector3 operator-(const Vector3& a);
Vector3 operator*(Expr factor, const Vector3& a);
Vector3 operator*(double factor, const Vector3& a);
Expr dot(const Vector3& a, const Vector3& b);
Vector3 cross(const Vector3& a, const Vector3& b);
Expr norm(const Vector3& a);
/// The square root, and the length, with a term that changes no real length but keeps their derivatives
/// finite at 0.
Expr smoothRoot(Expr square);
Expr smoothNorm(const Vector3& a);
Vector3 normalised(const Vector3& a);
Vector3 rateOf(const Vector3& a);
/// Two unit vectors that make a right-handed triad with a third, the unit vector `axis`.
std::array<Vector3, 2> perpendiculars(const Vector3& axis);

Quaternion noTurn(Graph& graph);
Quaternion turnAbout(const Vector3& unitAxis, Expr angle);
/// The shortest turn that takes z to a unit vector.
Quaternion turnFromZ(const Vector3& axis);
Quaternion operator*(const Quaternion& a, const Quaternion& b);
Expr dot(const Quaternion& a, const Quaternion& b);
Quaternion conjugate(const Quaternion& q);
Quaternion pure(const Vector3& a);
Vector3 vectorPart(const Quaternion& q);
/// Homogeneous in q, so that turning the whole mechanism is a symmetry even between the points at which an
/// integrator keeps q a unit. SPARK then conserves angular momentum exactly.
Matrix3 rotationMatrix(const Quaternion& q);

Matrix3 diagonalMatrix(const Vector3& entries);
Matrix3 outer(const Vector3& a, const Vector3& b);
Matrix3 transposed(const Matrix3& m);
Matrix3 operator+(const Matrix3& a, const Matrix3& b);
Matrix3 operator*(Expr factor, const Matrix3& m);
Matrix3 operator*(const Matrix3& a, const Matrix3& b);
Vector3 operator*(const Matrix3& m, const Vector3& a);
/// A tensor after the body that it belongs to is turned.
Matrix3 turned(const Matrix3& tensor, const Matrix3& rotation);

}  // namespace vinculum::bodies
