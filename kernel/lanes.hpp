// Sizes of numbers. Short numbers are computed for several states at once, one in each lane of a
// vector register, and their sizes are a Vector. A long number has one lane, and its size is a Scalar.
#pragma once

#include <cmath>
#include <limits>

#if defined(__FMA__)
#include <immintrin.h>
#endif

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "The error bounds need exact rounding: compile without -ffast-math and its parts."
#endif

namespace betheq {

#if defined(__AVX512F__)
constexpr int kVectorLanes = 8;
#elif defined(__AVX2__)
constexpr int kVectorLanes = 4;
#else
constexpr int kVectorLanes = 2;
#endif

typedef double Vector __attribute__((vector_size(8 * kVectorLanes)));
using Scalar = long double;  // for its range, not its precision

constexpr Scalar kInfinity = std::numeric_limits<Scalar>::infinity();

inline Scalar get(const Vector& v, int lane) { return v[lane]; }
inline Scalar get(const Scalar& x, int) { return x; }
inline void put(Vector& v, int lane, Scalar x) { v[lane] = static_cast<double>(x); }
inline void put(Scalar& target, int, Scalar x) { target = x; }

template <class Size>
Size broadcast(double x) {
  return Size{} + x;
}

template <class Size>
Size magnitude(Size x) {
  return x < 0 ? -x : x;
}

inline Scalar square_root(Scalar x) { return std::sqrt(x); }

inline Vector square_root(Vector v) {
  for (int lane = 0; lane < kVectorLanes; ++lane) v[lane] = std::sqrt(v[lane]);
  return v;
}

// The larger of two sizes, and NaN if either is: a NaN must never pass for small.
template <class Size>
Size worst(Size a, Size b) {
  const Size larger = a > b ? a : b;
  return a != a ? a : larger;
}

// base^power, with a relative error below 2^-38 for |power| < 2^14.
inline Scalar power_of(Scalar base, int power) {
  Scalar result = 1;
  if (power < 0) base = 1 / base;
  for (unsigned rest = std::abs(power); rest; rest /= 2) {
    if (rest % 2) result *= base;
    if (rest > 1) base *= base;
  }
  return result;
}

// About -log2 x, for x > 0.
inline int bits_below_one(Scalar x) {
  constexpr int kBeyondAnyPrecision = 1 << 20;
  return x > 0 ? -std::ilogb(x) - 1 : kBeyondAnyPrecision;
}

}  // namespace betheq
