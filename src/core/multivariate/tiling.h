#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/engine.h"
#include "core/multivariate/table.h"

namespace sandpile {

constexpr std::size_t kMostTiledColumns = 3;
// Between nodes, in sds of the kernel. It balances the two errors in quilt.h.
constexpr double kNodeStep = 0.54;
constexpr std::size_t kTileNodes = 16;  // Along each side of a tile.

inline double steps_to(double z) { return z * (1 / kNodeStep); }

// As std::floor(), which the baseline has no instruction for.
inline std::int64_t whole_steps(double steps) {
  const auto whole = static_cast<std::int64_t>(steps);
  return whole - static_cast<std::int64_t>(steps < static_cast<double>(whole));
}

// The rows of a cloud in two or three columns, grouped by the square or cubic
// tile that each falls in. They are in Morton's Z order, so rows that are near
// in the list are near in space. Only occupied tiles cost anything.
class Tiling {
 public:
  using Address = std::array<std::uint32_t, kMostTiledColumns>;
  struct Tile {
    std::uint64_t key;
    Address address;
    std::size_t begin;  // Its places in the order.
    std::size_t end;
    double share;

    std::size_t size() const { return end - begin; }
  };

  // All the rows of some data, which must be finite.
  Tiling(const Cloud& data, const Engine& engine);
  // Some rows of any cloud, on the tiles of `data`.
  Tiling(const Cloud& cloud, const RowList& rows, const Tiling& data,
         const Engine& engine);

  std::size_t columns() const { return columns_; }
  std::size_t size() const { return rows_.size(); }
  std::size_t row(std::size_t place) const { return rows_[place]; }
  double share(std::size_t place) const { return shares_[place]; }
  const double* point(std::size_t place) const {
    return &points_[place * columns_];
  }

  // A copy in which the rows at these places have no share.
  Tiling without(const RowList& places) const;

  const std::vector<Tile>& tiles() const { return tiles_; }
  std::uint64_t key_of(const Address& address) const;
  // The occupied tiles that touch an inner address, or are at it.
  std::vector<const Tile*> around(const Address& address) const;
  // Rows too far out to be addressed are put in the outermost tiles. This says
  // that a tile neither is nor touches one of those.
  bool is_inner(const Address& address) const;

 private:
  double last_node() const;
  Address node_of(const double* z) const;
  void arrange(const Cloud& cloud, const RowList& rows,
               const std::vector<double>& points, const Engine& engine);

  std::size_t columns_;
  std::array<double, kMostTiledColumns> origin_{};  // In whole tiles of nodes.
  RowList rows_;
  std::vector<double> points_;
  std::vector<double> shares_;
  std::vector<Tile> tiles_;
};

}  // namespace sandpile
