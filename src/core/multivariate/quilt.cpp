#include "core/multivariate/quilt.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "core/multivariate/quilt_patch.h"

namespace sandpile {
namespace {

// Some of one tile's places: a block of work.
struct TileRun {
  Tiling::Address address;
  std::size_t begin;
  std::size_t end;
};

template <std::size_t D>
class Quilt {
 public:
  Quilt(const Tiling& data, const Tiling& targets, const Engine& engine)
      : data_(data), targets_(targets), engine_(engine) {}

  QuiltSums sums(bool with_moments) {
    QuiltSums found{std::vector<double>(targets_.size(), kNaN), plan(), {}};
    if (with_moments) found.moments.resize(targets_.size() * kProducts);
    sum_sparse(found);
    spread();
    for_each_block(
        engine_, Blocks{collected_.size(), 1}, [] { return Patch<D>(); },
        [&](Patch<D>& patch, const Block& block) {
          const TileRun& run = collected_[block.index];
          load(patch, run.address);
          if (with_moments) {
            collect<3>(patch, run, found);
          } else {
            collect<1>(patch, run, found);
          }
        });
    return found;
  }

 private:
  static constexpr std::size_t kProducts = Patch<D>::kProducts;
  // A tile is left to the tree if that would visit fewer rows for each target
  // than this, or fewer pairs in all. The second also bounds the memory.
  static constexpr std::size_t kLeastNearRows = D == 2 ? 64 : 512;
  static constexpr std::size_t kLeastPairs = D == 2 ? 2000 : 200000;
  static constexpr std::size_t kRowsInRun = 4096;  // Milliseconds at most.

  // With fewer rows and targets, taking each pair in turn beats the tree's
  // walk.
  static constexpr std::size_t kSparseRows = 64;
  static constexpr std::size_t kSparseTilesInBlock = 256;
  // The share that would leave, at a tile's width, as much as kQuiltLoss.
  static constexpr double kShareFromAfar = 1e-8;

  struct SparseTile {
    const Tiling::Tile* tile;
    std::vector<const Tiling::Tile*> around;
  };

  static void add_runs(const Tiling::Tile& tile, std::vector<TileRun>& runs) {
    for (std::size_t i = tile.begin; i < tile.end; i += kRowsInRun)
      runs.push_back({tile.address, i, std::min(i + kRowsInRun, tile.end)});
  }

  std::uint64_t corner_key(const Tiling::Address& at, std::uint32_t k) const {
    return data_.key_of(
        {at[0] + (k & 1), at[1] + (k >> 1 & 1), at[2] + (k >> 2)});
  }

  // Lists the work and makes the nodes. Returns QuiltSums::nearby.
  std::vector<double> plan() {
    std::vector<double> nearby(targets_.tiles().size());
    std::vector<bool> needed(data_.tiles().size());
    for_each_index(engine_, nearby.size(), [&](std::size_t i) {
      const Tiling::Tile& tile = targets_.tiles()[i];
      if (!data_.is_inner(tile.address)) return;
      auto around = data_.around(tile.address);
      std::size_t rows = 0;
      for (const Tiling::Tile* other : around) {
        rows += other->size();
        nearby[i] += other->share;
      }
      if (rows < kSparseRows && tile.size() < kSparseRows) {
        nearby[i] += kShareFromAfar;
        sparse_.push_back({&tile, std::move(around)});
        return;
      }
      if (rows < kLeastNearRows || rows * tile.size() < kLeastPairs) return;
      add_runs(tile, collected_);
      for (const Tiling::Tile* other : around)
        needed[other - data_.tiles().data()] = true;
      for (std::uint32_t k = 0; k < Patch<D>::kCorners; ++k)
        nodes_[corner_key(tile.address, k)].resize(Patch<D>::kCornerNodes);
    });
    for (std::size_t i = 0; i < needed.size(); ++i) {
      if (needed[i]) add_runs(data_.tiles()[i], spread_);
    }
    return nearby;
  }

  void sum_sparse(QuiltSums& found) const {
    const double least = -square(kTileNodes * kNodeStep) / 2;
    const auto sum_at = [&](std::size_t place, const SparseTile& sparse) {
      found.sums[place] = 0;
      for (const Tiling::Tile* other : sparse.around) {
        for (std::size_t i = other->begin; i < other->end; ++i)
          add_term(data_.point(i), data_.share(i), targets_, place, least,
                   found);
      }
    };
    for_each_block(engine_, Blocks{sparse_.size(), kSparseTilesInBlock},
                   [&](const Block& block) {
                     for (std::size_t k = block.begin; k < block.end; ++k) {
                       const SparseTile& sparse = sparse_[k];
                       for (std::size_t i = sparse.tile->begin;
                            i < sparse.tile->end; ++i)
                         sum_at(i, sparse);
                     }
                   });
  }

  void spread() {
    struct Part {
      Patch<D> patch;
      Tiling::Address address;
    };
    reduce_blocks(
        engine_, Blocks{spread_.size(), 1}, [] { return Part{}; },
        [&](Part& part, const Block& block) {
          const TileRun& run = spread_[block.index];
          part.address = run.address;
          dispatch(engine_.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
            for (std::size_t i = run.begin; i < run.end; ++i)
              part.patch.template spread<decltype(lanes)>(data_.point(i),
                                                          data_.share(i));
          });
        },
        [&](Part& part) { drain(part.patch, part.address); });
  }

  void drain(Patch<D>& patch, const Tiling::Address& address) {
    for (std::uint32_t k = 0; k < Patch<D>::kCorners; ++k) {
      const auto entry = nodes_.find(corner_key(address, k));
      double* kept = entry == nodes_.end() ? nullptr : entry->second.data();
      patch.for_each_line(k, [&](double* line, std::size_t offset) {
        for (std::size_t c = 0; kept != nullptr && c < kTileNodes; ++c)
          kept[offset + c] += line[c];
        std::fill_n(line, kTileNodes, 0);
      });
    }
  }

  void load(Patch<D>& patch, const Tiling::Address& address) const {
    for (std::uint32_t k = 0; k < Patch<D>::kCorners; ++k) {
      const double* kept = nodes_.at(corner_key(address, k)).data();
      patch.for_each_line(k, [&](double* line, std::size_t offset) {
        std::copy_n(kept + offset, kTileNodes, line);
      });
    }
  }

  template <std::size_t Powers>
  void collect(const Patch<D>& patch, const TileRun& run,
               QuiltSums& found) const {
    const double scale = std::pow(kNodeStep * std::sqrt(2 / kPi), D);
    dispatch(engine_.simd, [&](auto lanes) SANDPILE_VECTOR_CODE {
      for (std::size_t i = run.begin; i < run.end; ++i) {
        const auto sums =
            patch.template collect<decltype(lanes), Powers>(targets_.point(i));
        found.sums[i] = scale * sums[0];
        if constexpr (Powers > 1) {
          // A node's offset t is u / 2, plus noise of variance 1 / 4.
          double* moments = &found.moments[i * kProducts];
          for (std::size_t k = 0; k < kProducts; ++k)
            moments[k] = 4 * scale * sums[1 + k];
          for (std::size_t j = 0; j < D; ++j)
            moments[j * (j + 3) / 2] -= found.sums[i];
        }
      }
    });
  }

  const Tiling& data_;
  const Tiling& targets_;
  const Engine& engine_;
  std::vector<SparseTile> sparse_;
  std::vector<TileRun> spread_;
  std::vector<TileRun> collected_;
  std::unordered_map<std::uint64_t, std::vector<double>> nodes_;
};

}  // namespace

QuiltSums quilt_sums(const Tiling& data, const Tiling& targets,
                     bool with_moments, const Engine& engine) {
  return data.columns() == 2
             ? Quilt<2>(data, targets, engine).sums(with_moments)
             : Quilt<3>(data, targets, engine).sums(with_moments);
}

}  // namespace sandpile
