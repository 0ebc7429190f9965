#include "core/multivariate/tiling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/errors.h"

namespace sandpile {
namespace {

constexpr std::size_t kKeyBits = 63;
constexpr std::size_t kTileBits = 4;
static_assert(kTileNodes == 1 << kTileBits);

// Moves bit k to bit 2k.
std::uint64_t to_every_second_bit(std::uint64_t x) {
  x = (x | x << 16) & 0x0000ffff0000ffff;
  x = (x | x << 8) & 0x00ff00ff00ff00ff;
  x = (x | x << 4) & 0x0f0f0f0f0f0f0f0f;
  x = (x | x << 2) & 0x3333333333333333;
  return (x | x << 1) & 0x5555555555555555;
}

// Moves bit k to bit 3k.
std::uint64_t to_every_third_bit(std::uint64_t x) {
  x = (x | x << 32) & 0x001f00000000ffff;
  x = (x | x << 16) & 0x001f0000ff0000ff;
  x = (x | x << 8) & 0x100f00f00f00f00f;
  x = (x | x << 4) & 0x10c30c30c30c30c3;
  return (x | x << 2) & 0x1249249249249249;
}

struct KeyedRow {
  std::uint64_t key;
  std::size_t index;
};

// A radix sort, which passes over the digits that no key has.
void sort_by_key(std::vector<KeyedRow>& rows, const Engine& engine) {
  constexpr std::size_t kDigitBits = 10;
  constexpr std::uint64_t kDigit = (1 << kDigitBits) - 1;
  std::uint64_t used = 0;
  for (const KeyedRow& row : rows) used |= row.key;
  std::vector<KeyedRow> sorted(rows.size());
  for (std::size_t shift = 0; shift < kKeyBits; shift += kDigitBits) {
    if ((used >> shift & kDigit) == 0) continue;
    std::array<std::size_t, kDigit + 2> starts{};
    for (const KeyedRow& row : rows) ++starts[(row.key >> shift & kDigit) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for_each_index(engine, rows.size(), [&](std::size_t i) {
      sorted[starts[rows[i].key >> shift & kDigit]++] = rows[i];
    });
    rows.swap(sorted);
  }
}

template <std::size_t D>
std::vector<double> points_at(const Cloud& cloud, const RowList& rows,
                              const Engine& engine) {
  Cloud fixed = cloud;
  fixed.table.columns = D;  // Lets the compiler unroll read().
  std::vector<double> points(rows.size() * D);
  for_each_index(engine, rows.size(), [&, fixed](std::size_t i) {
    std::array<double, D> z;
    fixed.read(rows[i], z.data());
    std::copy(z.begin(), z.end(), &points[i * D]);
  });
  return points;
}

std::vector<double> points_at(const Cloud& cloud, const RowList& rows,
                              const Engine& engine) {
  return cloud.columns() == 2 ? points_at<2>(cloud, rows, engine)
                              : points_at<3>(cloud, rows, engine);
}

}  // namespace

Tiling::Tiling(const Cloud& data, const Engine& engine)
    : columns_(data.columns()) {
  const RowList rows = all_rows(data.rows());
  const std::vector<double> points = points_at(data, rows, engine);
  for (std::size_t j = 0; j < columns_; ++j) {
    double lowest = 0;
    for (std::size_t i = j; i < points.size(); i += columns_) {
      if (!std::isfinite(points[i])) throw LimitError("scale");
      lowest = std::min(lowest, points[i]);
    }
    // Every tile that touches the lowest row's is then an inner one.
    constexpr double kSpareTiles = 3;
    const double node = std::max(lowest / kNodeStep, -last_node() / 2);
    origin_[j] = (std::floor(node / kTileNodes) - kSpareTiles) * kTileNodes;
  }
  arrange(data, rows, points, engine);
}

Tiling::Tiling(const Cloud& cloud, const RowList& rows, const Tiling& data,
               const Engine& engine)
    : columns_(data.columns_), origin_(data.origin_) {
  arrange(cloud, rows, points_at(cloud, rows, engine), engine);
}

double Tiling::last_node() const {
  return columns_ == 2 ? (1U << kKeyBits / 2) - 1 : (1U << kKeyBits / 3) - 1;
}

Tiling::Address Tiling::node_of(const double* z) const {
  Address node{};
  for (std::size_t j = 0; j < columns_; ++j) {
    const double steps = steps_to(z[j]);
    if (!(steps > origin_[j])) continue;
    node[j] = static_cast<std::uint32_t>(
        steps < origin_[j] + last_node()
            ? whole_steps(steps) - static_cast<std::int64_t>(origin_[j])
            : static_cast<std::int64_t>(last_node()));
  }
  return node;
}

std::uint64_t Tiling::key_of(const Address& address) const {
  if (columns_ == 2)
    return to_every_second_bit(address[0]) | to_every_second_bit(address[1])
                                                 << 1;
  return to_every_third_bit(address[0]) | to_every_third_bit(address[1]) << 1 |
         to_every_third_bit(address[2]) << 2;
}

void Tiling::arrange(const Cloud& cloud, const RowList& rows,
                     const std::vector<double>& points, const Engine& engine) {
  const std::size_t d = columns_;
  std::vector<KeyedRow> order(rows.size());
  for_each_index(engine, rows.size(), [&](std::size_t i) {
    order[i] = {key_of(node_of(&points[i * d])), i};
  });
  sort_by_key(order, engine);

  rows_.resize(rows.size());
  shares_.resize(rows.size());
  points_.resize(points.size());
  for_each_index(engine, rows.size(), [&](std::size_t place) {
    const std::size_t i = order[place].index;
    rows_[place] = rows[i];
    shares_[place] = cloud.table.share(rows[i]);
    for (std::size_t j = 0; j < d; ++j)
      points_[place * d + j] = points[i * d + j];
  });
  for (std::size_t place = 0; place < rows.size(); ++place) {
    const std::uint64_t key = order[place].key >> kTileBits * d;
    if (tiles_.empty() || tiles_.back().key != key) {
      Address address = node_of(point(place));
      for (std::uint32_t& part : address) part >>= kTileBits;
      tiles_.push_back({key, address, place, place, 0});
    }
    ++tiles_.back().end;
    tiles_.back().share += shares_[place];
  }
}

std::vector<const Tiling::Tile*> Tiling::around(const Address& address) const {
  std::vector<const Tile*> found;
  for (std::uint32_t k = 0; k < (columns_ == 2 ? 9U : 27U); ++k) {
    const std::uint64_t key =
        key_of({address[0] + k % 3 - 1, address[1] + k / 3 % 3 - 1,
                address[2] + k / 9 - 1});
    const auto tile = std::partition_point(
        tiles_.begin(), tiles_.end(),
        [&](const Tile& other) { return other.key < key; });
    if (tile != tiles_.end() && tile->key == key) found.push_back(&*tile);
  }
  return found;
}

bool Tiling::is_inner(const Address& address) const {
  const std::uint32_t last =
      static_cast<std::uint32_t>(last_node()) >> kTileBits;
  return std::all_of(
      address.begin(), address.begin() + columns_,
      [&](std::uint32_t part) { return part > 1 && part < last - 1; });
}

Tiling Tiling::without(const RowList& places) const {
  Tiling rest = *this;
  for (const std::size_t place : places) rest.shares_[place] = 0;
  for (Tile& tile : rest.tiles_) {
    tile.share = 0;
    for (std::size_t i = tile.begin; i < tile.end; ++i)
      tile.share += rest.shares_[i];
  }
  return rest;
}

}  // namespace sandpile
