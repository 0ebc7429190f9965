#include "core/multivariate/mirrored_sums.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/multivariate/quilted_sums.h"
#include "core/multivariate/swept_sums.h"
#include "core/multivariate/tree_targets.h"

namespace sandpile {
namespace {

// An image is skipped if it must add less than this share of the plain sum.
constexpr double kSlightImage = 1e-8;
// About so many coordinates of images are held at once: 32 MB.
constexpr std::size_t kCoordinatesAtOnce = 1 << 22;

class MirroredSums {
 public:
  MirroredSums(const Cloud& data, const Kernel& kernel, const Targets& targets,
               Mirrors mirrors, bool tails, const Engine& engine)
      : data_(data),
        kernel_(kernel),
        targets_(targets),
        mirrors_(std::move(mirrors)),
        tails_(tails),
        engine_(engine),
        origin_(data.columns()),
        logs_(log_sums(data, kernel, targets, tails, engine)) {}

  std::vector<double> sums() && {
    for (std::size_t next = 0; next < logs_.size();) {
      next = gather_images(next);
      if (!owners_.empty()) add_images();
    }
    return std::move(logs_);
  }

 private:
  Cloud images() const { return {images_.view(), origin_.data(), data_.map}; }

  // Lists the images of the targets from `row` on, and returns where it
  // stopped.
  std::size_t gather_images(std::size_t row) {
    const std::size_t d = data_.columns();
    // The peak is no lower than one row's.
    const double least_peak = -std::log(static_cast<double>(data_.rows()));
    std::vector<std::vector<double>> columns(d);
    std::vector<double> x(d);
    owners_.clear();
    for (; row < logs_.size() && owners_.size() * d < kCoordinatesAtOnce;
         ++row) {
      for (std::size_t j = 0; j < d; ++j)
        x[j] = targets_.cloud.table.column(j)[row] - data_.centre[j];
      const double beside =
          tails_ ? logs_[row] : std::max(logs_[row], least_peak);
      mirrors_.for_each_image(
          x.data(), beside + std::log(kSlightImage),
          [&](const double* image, const double* /*signs*/) {
            owners_.push_back(row);
            for (std::size_t j = 0; j < d; ++j) columns[j].push_back(image[j]);
          });
    }
    engine_.poll(0);
    images_ = {{}, d};
    for (const std::vector<double>& column : columns)
      images_.values.insert(images_.values.end(), column.begin(), column.end());
    return row;
  }

  void add_images() {
    std::vector<double> found(owners_.size());
    if (!tails_ && targets_.remaining == nullptr) {
      found = log_sums(data_, kernel_, {images()}, false, engine_);
    } else if (kernel_.is_gaussian() && QuiltedSums::suits(data_, {images()})) {
      sum_on_quilt(found);
    } else if (can_sweep(data_, kernel_)) {
      sum_by_sweep(found);
    } else {
      sum_on_tree(Tree(data_, all_rows(data_.rows()), engine_),
                  all_rows(found.size()), found);
    }
    for (std::size_t k = 0; k < found.size(); ++k)
      logs_[owners_[k]] = log_of_sum(logs_[owners_[k]], found[k]);
  }

  // What leaving out its row takes from each image's sum.
  std::vector<double> own_terms() const {
    std::vector<double> terms(owners_.size());
    if (targets_.remaining == nullptr) return terms;
    std::array<double, kMostTiledColumns> image{};
    std::array<double, kMostTiledColumns> point{};
    const Cloud cloud = images();
    const double peak = kernel_.value(0);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const std::size_t row = owners_[k];
      cloud.read(k, image.data());
      data_.read(row, point.data());
      terms[k] = data_.table.share(row) - targets_.remaining[row];
      for (std::size_t j = 0; j < data_.columns(); ++j)
        terms[k] *= kernel_.value(image[j] - point[j]) / peak;
    }
    return terms;
  }

  // An image's sum need be accurate only beside its target's plain one.
  void sum_on_quilt(std::vector<double>& found) const {
    const std::vector<double> own = own_terms();
    const QuiltedSums quilted(data_, {images()}, false, engine_);
    const RowList pending = quilted.settle(
        [](std::size_t /*image*/) { return 1.0; },
        [&](std::size_t image) {
          return QuiltedSums::Parts{own[image],
                                    std::exp(logs_[owners_[image]])};
        },
        [&](std::size_t image, double sum, const double* /*moments*/) {
          found[image] = std::log(sum);
        });
    if (!pending.empty()) sum_on_tree(quilted.tree(), pending, found);
  }

  void sum_by_sweep(std::vector<double>& found) const {
    const std::vector<double> own = own_terms();
    const std::vector<SweptSum> sums =
        swept_sums(data_, kernel_, images(), all_rows(own.size()), engine_);
    RowList pending;
    for (std::size_t k = 0; k < own.size(); ++k) {
      const double sum = sums[k].sum - own[k];
      found[k] = std::log(std::max(sum, 0.0));
      if (sums[k].casts_doubt_on(sum + std::exp(logs_[owners_[k]])))
        pending.push_back(k);
    }
    if (!pending.empty())
      sum_on_tree(Tree(data_, all_rows(data_.rows()), engine_), pending, found);
  }

  void sum_on_tree(const Tree& tree, const RowList& wanted,
                   std::vector<double>& found) const {
    const Cloud cloud = images();
    for_each_block(
        engine_, target_blocks(wanted.size(), data_),
        [&] { return std::vector<double>(data_.columns()); },
        [&](std::vector<double>& z, const Block& block) {
          for (std::size_t i = block.begin; i < block.end; ++i) {
            const std::size_t k = wanted[i];
            cloud.read(k, z.data());
            found[k] = log_sum(tree, kernel_, z.data(),
                               reweighting(tree, targets_, owners_[k]),
                               kSumTolerance, engine_.simd);
          }
        });
  }

  const Cloud& data_;
  const Kernel& kernel_;
  const Targets& targets_;
  Mirrors mirrors_;
  bool tails_;
  const Engine& engine_;
  std::vector<double> origin_;
  std::vector<double> logs_;
  OwnedTable images_{};
  RowList owners_;  // The target of each image.
};

}  // namespace

std::vector<double> mirrored_log_sums(const Cloud& data, const Kernel& kernel,
                                      const Targets& targets, Mirrors mirrors,
                                      bool tails, const Engine& engine) {
  return MirroredSums(data, kernel, targets, std::move(mirrors), tails, engine)
      .sums();
}

}  // namespace sandpile
