#pragma once

#include <cstddef>

namespace sandpile {

// Asks for large pages behind memory that is about to be filled. Touching
// small ones for the first time can cost more than the work that fills them.
void prefer_large_pages(void* memory, std::size_t bytes);

}  // namespace sandpile
