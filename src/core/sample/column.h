#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

#include "core/base/numeric.h"

namespace sandpile {

// Numbers read in place, whatever their storage. The lowest integer stands for
// a missing value, and is read as NaN.
class Column {
 public:
  enum class Storage : std::uint8_t { doubles, int32, int64 };

  Column(const void* data, std::size_t size, Storage storage = Storage::doubles)
      : data_(data), size_(size), storage_(storage) {}

  std::size_t size() const { return size_; }

  // `count` values from `begin`: in place if they are doubles, else in
  // `buffer`.
  const double* read(std::size_t begin, std::size_t count,
                     double* buffer) const {
    if (storage_ == Storage::doubles) {
      return static_cast<const double*>(data_) + begin;
    }
    if (storage_ == Storage::int32) {
      convert<std::int32_t>(begin, count, buffer);
    } else {
      convert<std::int64_t>(begin, count, buffer);
    }
    return buffer;
  }

  double operator[](std::size_t i) const {
    double buffer = 0;
    return *read(i, 1, &buffer);
  }

  void prefetch(std::size_t i) const {
    const std::size_t bytes = storage_ == Storage::int32 ? 4 : 8;
    __builtin_prefetch(static_cast<const char*>(data_) + i * bytes);
  }

 private:
  template <class Integer>
  void convert(std::size_t begin, std::size_t count, double* out) const {
    const char* bytes = static_cast<const char*>(data_);
    for (std::size_t i = 0; i < count; ++i) {
      Integer value = 0;
      std::memcpy(&value, bytes + (begin + i) * sizeof value, sizeof value);
      const bool missing = value == std::numeric_limits<Integer>::min();
      out[i] = missing ? kNaN : static_cast<double>(value);
    }
  }

  const void* data_;
  std::size_t size_;
  Storage storage_;
};

}  // namespace sandpile
