#pragma once

#include <cstddef>
#include <cstdint>

// MinGW's GCC misaligns the stack for AVX, so Windows keeps to the baseline.
#if defined(__x86_64__) && !defined(_WIN32)
#define SANDPILE_HAS_AVX 1
#endif

// Marks a lambda for dispatch(), so that it is compiled once for each target.
#define SANDPILE_VECTOR_CODE __attribute__((always_inline))
// Marks a function that such a lambda calls. One that was left out of line
// would be compiled for the baseline, and run several times slower.
#define SANDPILE_VECTOR_FUNCTION inline SANDPILE_VECTOR_CODE

namespace sandpile {

enum class Simd : std::uint8_t { baseline, avx2, avx512 };

constexpr std::size_t kMaxLanes = 8;

inline Simd best_simd() {
#ifdef SANDPILE_HAS_AVX
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    return Simd::avx512;
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return Simd::avx2;
  }
#endif
  return Simd::baseline;
}

// GCC keeps a vector_size that depends on a template only in a typedef.
// NOLINTBEGIN(modernize-use-using)
template <class T, std::size_t N>
struct VectorOf {
  typedef T Aligned __attribute__((vector_size(N * sizeof(T))));
  typedef T Loose __attribute__((vector_size(N * sizeof(T)), aligned(sizeof(T)),
                                 may_alias));
};
// NOLINTEND(modernize-use-using)

// Vectors of N numbers. They go between functions by reference only: by value,
// the calling convention would depend on the target.
template <std::size_t N>
struct Lanes {
  static constexpr std::size_t count = N;
  using Doubles = typename VectorOf<double, N>::Aligned;
  using Ints = typename VectorOf<std::int32_t, N>::Aligned;
  using LooseDoubles = typename VectorOf<double, N>::Loose;
  using LooseInts = typename VectorOf<std::int32_t, N>::Loose;

  static void load(Doubles& to, const double* from) {
    to = *reinterpret_cast<const LooseDoubles*>(from);
  }
  static void store(double* to, const Doubles& from) {
    *reinterpret_cast<LooseDoubles*>(to) = from;
  }
  static void store(std::int32_t* to, const Ints& from) {
    *reinterpret_cast<LooseInts*>(to) = from;
  }
  static void add_to(double* to, const Doubles& from) {
    *reinterpret_cast<LooseDoubles*>(to) += from;
  }
  static double sum(const Doubles& lanes) {
    double total = 0;
    for (std::size_t i = 0; i < N; ++i) total += lanes[i];
    return total;
  }
  // Into (0, top], with NaN going to the bottom. Against a constant 0, GCC
  // takes two instructions for the maximum.
  static void clamp(Doubles& lanes, double top) {
    const Doubles tops = top - Doubles{};
    const Doubles bottoms = tops * 0x1p-60;
    lanes = lanes > bottoms ? lanes : bottoms;
    lanes = lanes < tops ? lanes : tops;
  }
  // Lane by lane: GCC splits __builtin_convertvector() into halves.
  static void subtract(Doubles& lanes, const Ints& whole) {
    Doubles widened{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i < N; ++i) widened[i] = whole[i];
    lanes -= widened;
  }
};

namespace detail {

#ifdef SANDPILE_HAS_AVX
template <class Code>
__attribute__((target("avx512f,avx512dq,avx512vl,fma"), flatten, noinline)) void
run_avx512(Code code) {
  code(Lanes<8>{});
}

template <class Code>
__attribute__((target("avx2,fma"), flatten, noinline)) void run_avx2(
    Code code) {
  code(Lanes<4>{});
}
#endif

template <class Code>
__attribute__((flatten, noinline)) void run_baseline(Code code) {
  code(Lanes<2>{});
}

}  // namespace detail

// Calls `code(Lanes<N>{})`, compiled for the instruction set `simd`.
template <class Code>
void dispatch([[maybe_unused]] Simd simd, const Code& code) {
#ifdef SANDPILE_HAS_AVX
  if (simd == Simd::avx512) return detail::run_avx512(code);
  if (simd == Simd::avx2) return detail::run_avx2(code);
#endif
  detail::run_baseline(code);
}

}  // namespace sandpile
