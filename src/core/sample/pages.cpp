#include "core/sample/pages.h"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace sandpile {

void prefer_large_pages([[maybe_unused]] void* memory,
                        [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21;
  // Only advice: if it is refused, small pages serve.
  if (std::align(kLargePage, kLargePage, memory, bytes) != nullptr)
    madvise(memory, bytes / kLargePage * kLargePage, MADV_HUGEPAGE);
#endif
}

}  // namespace sandpile
