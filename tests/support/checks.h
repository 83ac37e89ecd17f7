#pragma once

#include <QtTest/qtest.h>

#include <cmath>

// Both fail on NaN.
#define CHECK_BELOW(value, bound)                                                                          \
  do {                                                                                                     \
    const double checkedValue = (value);                                                                   \
    const double checkedBound = (bound);                                                                   \
    QVERIFY2(checkedValue <= checkedBound,                                                                 \
             qPrintable(QString::asprintf("%s = %.6g exceeds %.6g", #value, checkedValue, checkedBound))); \
  } while (false)

#define CHECK_NEAR(actual, expected, tolerance)                                                              \
  do {                                                                                                       \
    const double checkedActual = (actual);                                                                   \
    const double checkedExpected = (expected);                                                               \
    QVERIFY2(std::abs(checkedActual - checkedExpected) <= (tolerance),                                       \
             qPrintable(                                                                                     \
                 QString::asprintf("%s = %.17g, expected %.17g", #actual, checkedActual, checkedExpected))); \
  } while (false)
