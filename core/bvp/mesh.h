#pragma once

#include "core/bvp/problem.h"

namespace vinculum::bvp {

/// `breaks` are ascending.
bool isBreak(const Vector& breaks, double time);
/// An interval any narrower could not be halved and collocated in double precision.
bool isWideEnough(double left, double right);

Vector uniformMesh(double start, double end, int intervals);
Vector halved(const Vector& mesh);
/// With those of some ascending times that leave no interval too narrow.
Vector withPoints(const Vector& mesh, const Vector& times);
/// With each interval that is wider cut into equal parts.
Vector noWiderThan(const Vector& mesh, double widest);
/// With so many more points, each four times closer to one end.
Vector gradedTowards(Vector mesh, bool atEnd, int points);

}  // namespace vinculum::bvp
