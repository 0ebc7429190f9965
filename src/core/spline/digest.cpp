#include "core/spline/digest.h"

#include <algorithm>
#include <cmath>

namespace sandpile {
namespace {

// No run is wider than the range after this many halvings, so that small
// clusters, and whole numbers up to a thousand, keep their places.
constexpr int kLeastDepth = 10;

// No run holds more than this share of the mass beyond it.
constexpr double kShareOfTail = 0.25;

// Round numbers would lie exactly on cuts at the very middle, and change sides
// with the rounding errors of other units.
constexpr double kOffCentre = 0x1p-30;

// A probe shows how much lies in a part that holds this many runs' worth. Such
// a part is then cut blindly into twice as many.
constexpr int kBlindLevels = 4;
constexpr double kProbedRuns = 1 << (kBlindLevels - 1);
constexpr std::size_t kFewProbed = 4;

// The mass before each lump that `counts`, and at the end.
template <class Counts>
std::vector<double> masses_before(const std::vector<Lump>& lumps,
                                  Counts counts) {
  std::vector<double> before(lumps.size() + 1);
  for (std::size_t i = 0; i < lumps.size(); ++i)
    before[i + 1] = before[i] + (counts(lumps[i]) ? lumps[i].mass : 0);
  return before;
}

// A range of positions in a list of lumps.
struct Stretch {
  std::size_t begin;
  std::size_t end;

  std::size_t size() const { return end - begin; }
};

std::size_t first_from(double cut, const std::vector<Lump>& lumps,
                       Stretch stretch) {
  const Lump* first = lumps.data();
  return std::partition_point(
             first + stretch.begin, first + stretch.end,
             [cut](const Lump& lump) { return lump.span.lo < cut; }) -
         first;
}

}  // namespace

Digest::Digest(Interval range, bool skewed_right)
    : root_{range, 0},
      lower_share_(0.5 + (skewed_right ? kOffCentre : -kOffCentre)) {}

double Digest::cut(const Node& node) const {
  const Interval span = node.span;
  return std::max(span.lo + lower_share_ * span.width(), next_above(span.lo));
}

class Digest::Walk {
 public:
  Walk(const Digest& digest, const std::vector<Lump>& parts)
      : digest_(digest), parts_(parts) {
    for (const Lump& part : parts) heavy_ += kShare * part.mass;
    before_ =
        masses_before(parts, [&](const Lump& part) { return !is_heavy(part); });
  }

  void descend(const Node& node, Stretch stretch) {
    if (stretch.size() == 0) return;
    const bool one_value =
        stretch.size() == 1 && parts_[stretch.begin].is_point();
    if (one_value || (node.depth >= kLeastDepth && is_light(stretch)))
      return merge(stretch);
    const double cut = digest_.cut(node);
    const std::size_t middle = first_from(cut, parts_, stretch);
    Stretch lower{stretch.begin, middle};
    if (lower.size() > 0 && parts_[middle - 1].span.hi >= cut)
      result.too_coarse.push_back(parts_[--lower.end]);
    descend({{node.span.lo, cut}, node.depth + 1}, lower);
    descend({{cut, node.span.hi}, node.depth + 1}, {middle, stretch.end});
  }

  Result result;

 private:
  bool is_heavy(const Lump& part) const {
    return part.is_point() && part.mass > heavy_;
  }

  bool is_light(Stretch stretch) const {
    const double below = before_[stretch.begin];
    const double above = before_.back() - before_[stretch.end];
    return before_[stretch.end] - below <=
           std::min(kShare * before_.back(),
                    kShareOfTail * std::min(below, above));
  }

  // Into one lump on each side of each heavy value.
  void merge(Stretch stretch) {
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      const Lump& part = parts_[i];
      if (i == stretch.begin || is_heavy(part) || is_heavy(parts_[i - 1])) {
        result.lumps.push_back(part);
      } else {
        Lump& run = result.lumps.back();
        run = {{run.span.lo, part.span.hi},
               run.count + part.count,
               run.mass + part.mass};
      }
    }
  }

  const Digest& digest_;
  const std::vector<Lump>& parts_;
  double heavy_ = 0;
  std::vector<double> before_;  // Heavy values aside.
};

Digest::Result Digest::of(const std::vector<Lump>& parts) const {
  Walk walk(*this, parts);
  walk.descend(root_, {0, parts.size()});
  return std::move(walk.result);
}

void Digest::add_edges(const Node& node, int levels,
                       std::vector<double>& edges) const {
  if (levels <= 0) return;
  const double middle = cut(node);
  add_edges({{node.span.lo, middle}, node.depth + 1}, levels - 1, edges);
  edges.push_back(middle);
  add_edges({{middle, node.span.hi}, node.depth + 1}, levels - 1, edges);
}

std::vector<double> Digest::edges_for(const std::vector<Lump>& values) const {
  const std::vector<double> before =
      masses_before(values, [](const Lump& /*value*/) { return true; });
  std::vector<double> edges;
  const auto descend = [&](const auto& self, const Node& node,
                           Stretch stretch) -> void {
    const double mass = before[stretch.end] - before[stretch.begin];
    if (stretch.size() <= kFewProbed ||
        mass <= kProbedRuns * kShare * before.back()) {
      return add_edges(node, std::max(kBlindLevels, kLeastDepth - node.depth),
                       edges);
    }
    const double at = cut(node);
    const std::size_t middle = first_from(at, values, stretch);
    self(self, {{node.span.lo, at}, node.depth + 1}, {stretch.begin, middle});
    edges.push_back(at);
    self(self, {{at, node.span.hi}, node.depth + 1}, {middle, stretch.end});
  };
  descend(descend, root_, {0, values.size()});
  return edges;
}

void Digest::add_edges_within(Interval run, int levels,
                              std::vector<double>& edges) const {
  Node node = root_;
  for (double at = cut(node); at <= run.lo || at > run.hi; at = cut(node))
    (at <= run.lo ? node.span.lo : node.span.hi) = at;
  add_edges(node, levels, edges);
}

}  // namespace sandpile
