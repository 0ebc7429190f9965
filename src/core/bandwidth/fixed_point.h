#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Botev, Grotowski and Kroese's (2010) improved Sheather-Jones bandwidth: the
// chain of plug-in pilots starts from the bandwidth itself, not from a normal.
Selection improved_sheather_jones(const Problem& problem);

// The smaller of that and the classic Sheather-Jones bandwidth, with the data
// mirrored at any bounds. Each fails by smoothing too much: the classic one on
// fine structure, which its normal reference misses, and the improved one on
// small samples, where its high derivatives are noise.
Selection automatic(const Problem& problem);

}  // namespace sandpile
