#include "core/kde/corrections.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace sandpile {
namespace {

// Adds `sign` times the estimate at each point's image, over that at the point.
template <class Image>
void add_image(const PlainValues& plain, Image image_of, double sign,
               std::vector<double>& factors) {
  // Far in a tail, an image counts however small it is.
  const double reach = plain.logarithm ? kInfinity : plain.kde.reach();
  const Interval data = plain.kde.sample().range;
  std::vector<std::size_t> near;
  std::vector<double> images;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const double image = image_of(plain.points[i]);
    if (image > data.lo - reach && image < data.hi + reach) {
      near.push_back(i);
      images.push_back(image);
    }
  }
  const auto values = plain.kde.values(
      plain.logarithm ? Quantity::log_density : Quantity::density,
      Precision::peak, images);
  for (std::size_t k = 0; k < near.size(); ++k) {
    const double own = plain.values[near[k]];
    factors[near[k]] +=
        sign * (plain.logarithm ? std::exp(values[k] - own) : values[k] / own);
  }
}

template <int mirror_sign>
std::vector<double> with_images(const PlainValues& plain) {
  const Interval bounds = plain.bounds;
  std::vector<double> factors(plain.points.size(), 1);
  for (int k = 0; k <= image_repeats(plain.kde, bounds); ++k) {
    const double shift = k == 0 ? 0 : 2 * k * bounds.width();
    add_image(
        plain, [&](double t) { return bounds.lo - (t - bounds.lo) - shift; },
        mirror_sign, factors);
    add_image(
        plain, [&](double t) { return bounds.hi + (bounds.hi - t) + shift; },
        mirror_sign, factors);
    if (k == 0) continue;
    add_image(
        plain, [&](double t) { return t - shift; }, 1, factors);
    add_image(
        plain, [&](double t) { return t + shift; }, 1, factors);
  }
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const bool on_bound =
        plain.points[i] == bounds.lo || plain.points[i] == bounds.hi;
    factors[i] = mirror_sign < 0 && on_bound
                     ? -kInfinity
                     : std::log(std::max(factors[i], 0.0));
  }
  return factors;
}

// The kernel's moments over the u whose data could lie within the bounds.
std::array<double, 3> partial_moments(const PlainValues& plain, double t) {
  const double h = plain.kde.h();
  return plain.kde.kernel().moments_over(
      {(t - plain.bounds.hi) / h, (t - plain.bounds.lo) / h});
}

std::vector<double> renormalized(const PlainValues& plain) {
  std::vector<double> logs;
  logs.reserve(plain.points.size());
  for (const double t : plain.points)
    logs.push_back(-std::log(partial_moments(plain, t)[0]));
  return logs;
}

// Jones and Foster (1996): r exp(l / r - 1), from the renormalized estimate r
// and the local linear one l.
std::vector<double> linear(const PlainValues& plain) {
  std::vector<double> logs = plain.kde.mean_offsets(
      plain.points, plain.logarithm ? Precision::value : Precision::peak);
  for (std::size_t i = 0; i < logs.size(); ++i) {
    const auto [a0, a1, a2] = partial_moments(plain, plain.points[i]);
    logs[i] = a1 * (a1 - a0 * logs[i]) / (a0 * a2 - a1 * a1) - std::log(a0);
  }
  return logs;
}

// Cutting off each kernel is no change within the bounds. What rescales it is
// its weight, which is set before the sum.
std::vector<double> unchanged(const PlainValues& plain) {
  return std::vector<double>(plain.points.size());
}

const std::vector<Correction> kCorrections = {
    {"reflect", with_images<1>, true},
    {"vanish", with_images<-1>, false},
    {"renormalize", renormalized, false},
    {"truncate", unchanged, false},
    {"linear", linear, false},
};

}  // namespace

int image_repeats(const Kde& kde, Interval bounds) {
  return static_cast<int>(std::ceil(kde.reach() / (2 * bounds.width())));
}

std::vector<std::string> correction_names() {
  std::vector<std::string> names;
  names.reserve(kCorrections.size());
  for (const Correction& correction : kCorrections)
    names.emplace_back(correction.name);
  return names;
}

const Correction& correction_named(const std::string& name) {
  for (const Correction& correction : kCorrections) {
    if (correction.name == name) return correction;
  }
  throw std::invalid_argument("unknown boundary method: " + name);
}

}  // namespace sandpile
