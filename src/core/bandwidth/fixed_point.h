#pragma once

#include "core/bandwidth/selection.h"
#include "core/bandwidth/standardised.h"

namespace sandpile {

// The paper's seven stages start from the roughness of the seventh derivative.
constexpr std::size_t kFirstOrder = 14;

// The finest scale that the search usually reaches, in units of n^(-1/5).
constexpr double kFinestFixedPoint = 0.25;

// A solution within this multiple of the floor describes the ties.
constexpr double kClearOfTies = 1.4;

// Botev, Grotowski and Kroese's (2010) improved Sheather-Jones bandwidth: the
// chain of plug-in pilots starts from the bandwidth itself, not from a normal.
Selection improved_sheather_jones(const Problem& problem);
Selection solve_fixed_point(Standardised& data, const Scan& scan);

}  // namespace sandpile
