#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace sandpile {

// A view of contiguous elements that someone else owns.
template <class T>
class Span {
 public:
  using Element = std::remove_const_t<T>;

  Span(T* data, std::size_t size) : data_(data), size_(size) {}
  Span(std::vector<Element>& all) : Span(all.data(), all.size()) {}
  Span(const std::vector<Element>& all) : Span(all.data(), all.size()) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) const { return data_[i]; }

 private:
  T* data_;
  std::size_t size_;
};

}  // namespace sandpile
