#pragma once

#include <stdexcept>

namespace sandpile {

// The work would pass a stated limit. The message is the limit's name, and the
// R side words it for the user.
class LimitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace sandpile
