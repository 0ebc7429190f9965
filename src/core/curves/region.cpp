#include "core/curves/region.h"

#include <iterator>
#include <optional>

#include "core/base/solve.h"

namespace sandpile {
namespace {

// Seven cuts into 16 place a region's end within 4e-9 of the outline's step.
constexpr std::size_t kParts = 16;
constexpr int kCuts = 7;
// A mass that is reached but for rounding counts as reached.
constexpr double kShortfall = 1e-12;
// A level judged from the outline alone is usually right within this factor.
constexpr double kGuessFactor = 1.03;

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

Profile merged(const Profile& a, const Profile& b) {
  Profile both(a.size() + b.size());
  std::merge(a.begin(), a.end(), b.begin(), b.end(), both.begin(),
             [](const Station& p, const Station& q) { return p.x < q.x; });
  return both;
}

// The outline and its peaks, with masses by the trapezoid rule.
Profile rough_profile(const Curve& outline, std::vector<double> peaks,
                      const Vectorised& density) {
  const auto stations = [](const Curve& curve) {
    Profile profile(curve.x.size());
    for (std::size_t i = 0; i < profile.size(); ++i)
      profile[i] = {curve.x[i], curve.y[i], 0};
    return profile;
  };
  std::sort(peaks.begin(), peaks.end());
  Profile profile = stations(outline);
  if (!peaks.empty())
    profile = merged(profile, stations({peaks, density(peaks)}));
  for (std::size_t i = 1; i < profile.size(); ++i) {
    const Station& last = profile[i - 1];
    profile[i].below = last.below + (profile[i].x - last.x) *
                                        (profile[i].height + last.height) / 2;
  }
  return profile;
}

// The stations that matter to a level within `band`. Of a run that is wholly
// above or below it, only the ends do.
Curve stations_near(const Profile& profile, Interval band) {
  const auto side = [&](std::size_t i) {
    return profile[i].height > band.hi ? 1
                                       : (profile[i].height < band.lo ? -1 : 0);
  };
  Curve kept;
  for (std::size_t i = 0; i < profile.size(); ++i) {
    if (i > 0 && i + 1 < profile.size() && side(i) != 0 &&
        side(i - 1) == side(i) && side(i + 1) == side(i))
      continue;
    kept.x.push_back(profile[i].x);
    kept.y.push_back(profile[i].height);
  }
  return kept;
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

Region region_above(double level, const Profile& profile) {
  Region region;
  region.level = level;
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

// Nothing if its level turns out not to lie within `band`.
std::optional<Region> region_holding(double mass, const Profile& rough,
                                     Interval band,
                                     const Continuous& estimate) {
  // A height just under a level can still reach it.
  const Interval kept{band.lo * (1 - kHeightError), band.hi};
  Profile profile = profile_of(stations_near(rough, kept), estimate.cdf);
  for (int cut = 0;; ++cut) {
    const double level = level_holding(profile, mass);
    if (level < band.lo || level > band.hi) return std::nullopt;
    const std::vector<double> points = near_crossings(profile, level);
    if (cut == kCuts || points.empty()) return region_above(level, profile);
    profile = merged(
        profile, profile_of({points, estimate.density(points)}, estimate.cdf));
  }
}

}  // namespace

std::vector<Region> highest_regions(const Continuous& estimate,
                                    const Curve& outline,
                                    const std::vector<double>& peaks,
                                    const std::vector<double>& masses) {
  const Profile rough = rough_profile(outline, peaks, estimate.density);
  std::vector<Region> regions;
  regions.reserve(masses.size());
  for (const double mass : masses) {
    const double guess = level_holding(rough, mass);
    Interval band{guess / kGuessFactor, guess * kGuessFactor};
    std::optional<Region> region;
    while (!(region = region_holding(mass, rough, band, estimate)))
      band = {-kInfinity, kInfinity};
    regions.push_back(std::move(*region));
  }
  return regions;
}

}  // namespace sandpile
