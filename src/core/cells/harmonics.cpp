#include "core/cells/harmonics.h"

#include <complex>

namespace sandpile {
namespace {

// With this many cells to the shortest wave, its series is within 1e-10.
constexpr double kCellsPerWave = 16;

}  // namespace

double harmonic_cell_width(double period) {
  return power_of_two_below(period / (kCellsPerWave * kHarmonics));
}

std::vector<double> harmonic_powers(const Sample& sample, double period,
                                    const std::optional<Cells>& known,
                                    const Engine& engine) {
  const double width = harmonic_cell_width(period);
  const Cells cells = known && known->width <= width
                          ? coarsen(*known, width, engine)
                          : fill_cells(sample, width, engine).value();
  const double frequency = 2 * kPi / period;
  std::vector<std::complex<double>> means(kHarmonics + 1);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto turn = std::polar(1.0, frequency * cells.left[i]);
    std::complex<double> phase = 1 / sample.finite.weight;
    for (std::size_t k = 0; k <= kHarmonics; ++k, phase *= turn) {
      // Taylor's series of the wave about the cell's centre.
      const double angle = static_cast<double>(k) * frequency * width;
      std::complex<double> series = 0;
      for (std::size_t j = kMoments; j-- > 0;) {
        series = {
            cells.moments[i][j] * kInverseFactorial[j] - angle * series.imag(),
            angle * series.real()};
      }
      means[k] += phase * series;
    }
  }
  std::vector<double> powers;
  powers.reserve(means.size());
  for (const auto mean : means) powers.push_back(std::norm(mean));
  return powers;
}

}  // namespace sandpile
