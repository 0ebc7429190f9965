#pragma once

#include "core/bandwidth/selection.h"

namespace sandpile {

// Sheather-Jones, with the data mirrored at any bounds, and corrected for the
// detail that its normal reference misses. Detail that half its bandwidth
// resolves is followed, by the improved equation. Finer detail would cost the
// rest of the curve too much, and counts as noise, unless the whole sample is
// made of it.
Selection automatic(const Problem& problem);

}  // namespace sandpile
