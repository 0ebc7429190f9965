#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

namespace sandpile {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
constexpr double kPi = 3.14159265358979323846;
constexpr double kSqrtPi = 1.77245385090551602730;
constexpr double kSqrt2 = 1.41421356237309504880;

inline std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

struct Interval {
  double lo;
  double hi;

  double width() const { return hi - lo; }
  double middle() const { return lo / 2 + hi / 2; }
  void widen(Interval other) {
    lo = std::min(lo, other.lo);
    hi = std::max(hi, other.hi);
  }
};

constexpr Interval kWholeLine = {-kInfinity, kInfinity};

inline bool meets_any(Interval range, const std::vector<Interval>& others,
                      double margin) {
  return std::any_of(others.begin(), others.end(), [&](Interval other) {
    return other.lo - margin <= range.hi && range.lo <= other.hi + margin;
  });
}

struct Point {
  double x;
  double y;
};

// Points of a function, in increasing x.
struct Curve {
  std::vector<double> x;
  std::vector<double> y;
};

inline double square(double x) { return x * x; }

inline double next_above(double x) { return std::nextafter(x, kInfinity); }
inline double next_below(double x) { return std::nextafter(x, -kInfinity); }

inline double power_of_two_below(double x) {
  return std::ldexp(1.0, std::ilogb(x));
}

// Whether two numbers differ only as 0.3 and 0.1 + 0.2 do.
inline bool same_but_for_rounding(double a, double b) {
  return std::abs(a - b) <= 4 * kEpsilon * std::max(std::abs(a), std::abs(b));
}

// `count` points, at least two, from one end of `range` to the other.
inline std::vector<double> even_points(Interval range, std::size_t count) {
  std::vector<double> points(count, range.hi);
  const double step = range.width() / static_cast<double>(count - 1);
  for (std::size_t i = 0; i + 1 < count; ++i) {
    points[i] = range.lo + static_cast<double>(i) * step;
  }
  return points;
}

// Adds `part` to `total`, and sets it to 0.
inline void drain_sums(std::vector<double>& part, std::vector<double>& total) {
  for (std::size_t i = 0; i < part.size(); ++i) {
    total[i] += part[i];
    part[i] = 0;
  }
}

// Makes a square matrix, stored by columns, symmetric.
inline void mirror_lower_triangle(double* matrix, std::size_t size) {
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t k = 0; k < j; ++k)
      matrix[j * size + k] = matrix[k * size + j];
  }
}

template <class T>
void sort_unique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace sandpile
