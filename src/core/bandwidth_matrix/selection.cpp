#include "core/bandwidth_matrix/selection.h"

#include <array>
#include <cmath>
#include <stdexcept>

#include "core/bandwidth_matrix/automatic.h"
#include "core/bandwidth_matrix/least_squares.h"
#include "core/bandwidth_matrix/likelihood.h"
#include "core/bandwidth_matrix/plug_in.h"
#include "core/bandwidth_matrix/reference.h"

namespace sandpile {
namespace {

// Each selects for the Gaussian kernel.
struct MatrixMethod {
  const char* name;
  MatrixSelection (*select)(const MatrixProblem&);
};

constexpr std::array<MatrixMethod, 6> kMatrixMethods = {{
    {"auto", automatic_matrix},
    {"normal", normal_matrix},
    {"plugin", plug_in_matrix},
    {"lscv", least_squares_matrix},
    {"mlcv", likelihood_matrix},
    {"holdout", hold_out_matrix},
}};

// A product kernel's variance over that of the Gaussian which smooths as much.
double canonical_variance(const Kernel& kernel, double d) {
  const auto cost = [](const Kernel& k) { return k.sd() * k.roughness; };
  return std::pow(cost(kernel) / cost(kernel_named("gaussian")),
                  2 * d / (d + 4));
}

}  // namespace

std::vector<std::string> matrix_selector_names() {
  std::vector<std::string> names;
  names.reserve(kMatrixMethods.size());
  for (const MatrixMethod& method : kMatrixMethods)
    names.emplace_back(method.name);
  return names;
}

MatrixSelection select_matrix(const std::string& method, const Kernel& kernel,
                              const MatrixProblem& problem) {
  for (const MatrixMethod& entry : kMatrixMethods) {
    if (entry.name != method) continue;
    MatrixSelection selection = entry.select(problem);
    Matrix& bandwidth = selection.bandwidth;
    mirror_lower_triangle(bandwidth.data(), bandwidth.rows());
    bandwidth =
        canonical_variance(kernel, static_cast<double>(bandwidth.rows())) *
        bandwidth;
    if (selection.solver.empty()) selection.solver = method;
    return selection;
  }
  throw std::invalid_argument("unknown bandwidth method: " + method);
}

}  // namespace sandpile
