#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/engine.h"
#include "core/base/jet.h"
#include "core/base/numeric.h"
#include "core/base/span.h"
#include "core/sample/sample.h"
#include "core/sample/tally.h"

namespace sandpile {

// Chen's (1999, 2000) kernels, whose shape changes with the point of estimation
// so that none of their mass leaves the support.
enum class Family : std::uint8_t { beta, beta_modified, gamma };

// A position on [0, 1], or for the gamma kernel on [0, infinity), as its
// distances from both ends, so that neither end loses digits.
struct Place {
  double from_start;
  double from_end;
};

// The sample on a scale where every kernel is about equally wide: the square
// root of the distance from a bound, or for two bounds its arcsine.
struct Angles {
  Angles(const Sample& sample, Interval bounds, const Engine& engine);

  Place place_of(double x) const;
  double length() const { return two_sided ? bounds.width() : 1; }
  double total() const { return inside + on_bound[0] + on_bound[1]; }

  Interval bounds;
  bool two_sided;
  std::array<Tally, 2> halves;  // Unsorted; measured from the nearer end.
  std::array<double, 2> on_bound = {0, 0};
  double inside = 0;  // The weight of the rest.
};

// The mean of the kernel over the data, before scaling to area 1.
//
// The points in a crowded cell are replaced by eight weighted nodes with the
// same moments, so the cost of a value does not grow with the data.
class AsymmetricSums {
 public:
  AsymmetricSums(const Angles& angles, Family family, double b,
                 const Engine& engine);

  // With `careful`, values far in a tail are summed again from the points.
  std::vector<double> logs_at(const std::vector<Place>& places, bool careful);

  // With derivatives per b. On a bound they are the limits from within.
  std::vector<Jet> log_jets_at(const std::vector<Place>& places, bool careful);

  // At some of the data's `values`, each less its `own` share of the weight.
  // These are in the data's units, and summed from the points themselves.
  std::vector<double> left_out_logs(Span<const double> values,
                                    Span<const double> own) const;

  // Distances from the start that span the mass, close enough for quadrature.
  std::vector<double> panel_edges() const;

  // The least-squares cross-validation score of the scaled estimate, for a
  // sample worth `n` observations.
  double risk(double n);

 private:
  struct Node {
    double x;  // From the start.
    double rest;
    double log_x;
    double log_rest;
    double weight;
  };
  class Shape;

  template <class Function>
  void for_each_shape(const std::vector<Place>& places, bool careful,
                      Function sum_is_remote);
  Node node_at(std::size_t half, double angle, double weight) const;
  std::vector<Node> point_nodes() const;
  std::optional<std::vector<Node>> cell_nodes() const;

  const Angles& angles_;
  Family family_;
  double b_;
  const Engine& engine_;
  std::vector<Node> nodes_;
  std::vector<Node> points_;  // Empty until needed.
  bool exact_ = false;        // The nodes are the points.
};

}  // namespace sandpile
