#pragma once

#include <cstddef>
#include <optional>

#include "core/mixture/condensed.h"
#include "core/mixture/patches.h"
#include "core/mixture/search.h"

namespace sandpile {

// A fit to the centred and scaled rows.
struct Attempt : EmResult {
  bool degenerate;
  // If it climbed on stand-ins: how far they misjudged its mean log-density.
  std::optional<double> error = std::nullopt;

  // A fit with a lesser flaw is better, whatever its likelihood.
  int flaw() const { return (degenerate ? 2 : 0) + (floored ? 1 : 0); }
  bool beats(const Attempt& other) const {
    return flaw() != other.flaw() ? flaw() < other.flaw()
                                  : mean_log_density > other.mean_log_density;
  }
};

// The centred and scaled rows.
struct Ground {
  Table all;
  Table some;                       // Those from which starts are drawn.
  std::optional<Condensed> column;  // If there is one, and it is long.
  std::optional<Patches> plane;     // If there are two.
};

// Fits a mixture of one size, on the rows or on their stand-ins.
class Fitter {
 public:
  // `size` is the data's effective size.
  Fitter(Ground& ground, const MixtureRequest& request, double size,
         Engine engine);

  // Tries random starts, and each split of the fit with one component fewer.
  Mixture best_start(std::size_t k, const Mixture& smaller,
                     const Random& random) const;

  // Climbs to the top, on stand-ins if there are any. Its mean log-density is
  // that of the rows.
  Attempt finish(const Mixture& start, double to_beat) const;

  // Climbs to the top on the rows.
  Attempt polish(const Mixture& start, double to_beat) const;

 private:
  Attempt finish_on_plane(const Mixture& start, double to_beat) const;
  // A condensed column serves in place of any table.
  Attempt run(const Table& table, const Mixture& start,
              const EmSettings& settings) const;
  Attempt judged(const EmResult& fit) const;
  // For a component not to be degenerate.
  double rows_needed(const EmResult& fit) const;

  Ground& ground_;
  const MixtureRequest& request_;
  double size_;
  Engine engine_;
};

}  // namespace sandpile
