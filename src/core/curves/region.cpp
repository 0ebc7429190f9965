#include "core/curves/region.h"

#include <iterator>

#include "core/base/solve.h"

namespace sandpile {
namespace {

// Seven cuts into 16 place a region's end within 4e-9 of the outline's step.
constexpr std::size_t kParts = 16;
constexpr int kCuts = 7;
// A mass that is reached but for rounding counts as reached.
constexpr double kShortfall = 1e-12;

struct Station {
  double x;
  double height;
  double below;
};
using Profile = std::vector<Station>;

Profile profile_of(const Curve& curve, const Vectorised& cdf) {
  const std::vector<double> below = cdf(curve.x);
  Profile profile(curve.x.size());
  for (std::size_t i = 0; i < profile.size(); ++i)
    profile[i] = {curve.x[i], curve.y[i], below[i]};
  return profile;
}

Profile with_points(const Profile& profile, std::vector<double> x,
                    const Continuous& estimate) {
  if (x.empty()) return profile;
  std::sort(x.begin(), x.end());
  const Profile added = profile_of({x, estimate.density(x)}, estimate.cdf);
  Profile merged;
  std::merge(profile.begin(), profile.end(), added.begin(), added.end(),
             std::back_inserter(merged),
             [](const Station& a, const Station& b) { return a.x < b.x; });
  return merged;
}

// The stretch between two stations, over which the density is a straight line.
struct Slope {
  double low;
  double high;
  double mass;

  double mass_above(double level) const {
    if (high < level) return 0;
    return low >= level ? mass : mass * (high - level) / (high - low);
  }
};

// Each trial level settles the slopes that lie wholly to one side of it, so the
// whole search costs only a few passes.
double level_holding(const Profile& profile, double mass) {
  std::vector<Slope> open;
  open.reserve(profile.size());
  double highest = profile.empty() ? 0 : profile.front().height;
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const auto [low, high] =
        std::minmax(profile[i - 1].height, profile[i].height);
    open.push_back({low, high, profile[i].below - profile[i - 1].below});
    highest = std::max(highest, high);
  }
  double settled = 0;
  const auto is_too_high = [&](double level) {
    double held = settled;
    for (const Slope& slope : open) held += slope.mass_above(level);
    const bool too_high = held < mass * (1 - kShortfall);
    std::size_t kept = 0;
    for (const Slope& slope : open) {
      if (too_high && slope.low >= level) {
        settled += slope.mass;
      } else if (too_high || slope.high >= level) {
        open[kept++] = slope;
      }
    }
    open.resize(kept);
    return too_high;
  };
  return find_switch(is_too_high, {0, next_above(highest)}).lo;
}

bool reaches(const Station& station, double level) {
  return station.height >= level * (1 - kHeightError);
}

// Points that cut up each step of the profile which crosses `level`.
std::vector<double> near_crossings(const Profile& profile, double level) {
  std::vector<double> points;
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const Interval step{profile[i - 1].x, profile[i].x};
    if (step.width() > 0 &&
        reaches(profile[i - 1], level) != reaches(profile[i], level)) {
      const std::vector<double> cuts = even_points(step, kParts + 1);
      points.insert(points.end(), cuts.begin() + 1, cuts.end() - 1);
    }
  }
  return points;
}

Region region_holding(double mass, Profile profile,
                      const Continuous& estimate) {
  Region region;
  region.level = level_holding(profile, mass);
  for (int cut = 0; cut < kCuts; ++cut) {
    const std::vector<double> points = near_crossings(profile, region.level);
    if (points.empty()) break;
    profile = with_points(profile, points, estimate);
    region.level = level_holding(profile, mass);
  }
  for (std::size_t i = 0; i < profile.size(); ++i) {
    if (!reaches(profile[i], region.level)) continue;
    if (i == 0 || !reaches(profile[i - 1], region.level)) {
      region.lower.push_back(profile[i].x);
      region.mass -= profile[i].below;
    }
    if (i + 1 == profile.size() || !reaches(profile[i + 1], region.level)) {
      region.upper.push_back(profile[i].x);
      region.mass += profile[i].below;
    }
  }
  return region;
}

}  // namespace

std::vector<Region> highest_regions(const Continuous& estimate,
                                    const Curve& outline,
                                    const std::vector<double>& peaks,
                                    const std::vector<double>& masses) {
  const Profile profile =
      with_points(profile_of(outline, estimate.cdf), peaks, estimate);
  std::vector<Region> regions;
  regions.reserve(masses.size());
  for (const double mass : masses)
    regions.push_back(region_holding(mass, profile, estimate));
  return regions;
}

}  // namespace sandpile
