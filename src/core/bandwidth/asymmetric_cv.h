#pragma once

#include "core/bandwidth/selection.h"
#include "core/kde/asymmetric_sums.h"

namespace sandpile {

// The smoothing b, given as `bw`, that minimises the least-squares
// cross-validation score of a beta or gamma kernel estimate within
// `problem.bounds`.
Selection asymmetric_cv(Family family, const Problem& problem);

}  // namespace sandpile
