#pragma once

#include <cstddef>
#include <vector>

#include "core/spline/cubic.h"

namespace sandpile {

// A cubic spline's coefficients in the B-spline basis, whose end knots are
// repeated. The spline turns no more often than they do.
std::vector<double> b_spline_coefficients(const std::vector<double>& knots,
                                          const std::vector<Cubic>& cubics);

// Makes the cubics agree with a change of the coefficients `first` to `last`.
void update_cubics(const std::vector<double>& coefficients, std::size_t first,
                   std::size_t last, const std::vector<double>& knots,
                   std::vector<Cubic>& cubics);

// The coefficients share out the knots' range, each around where its B-spline
// is centred. This is the upper end of the stretch of coefficient `i`.
double end_of_stretch(const std::vector<double>& knots, std::size_t i);

}  // namespace sandpile
