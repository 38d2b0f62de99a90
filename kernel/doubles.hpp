// Short numbers: a sum of N doubles, for several states at once in one vector register.
// N = 1 is plain double and N = 2 double-double. Needs -ffp-contract=off.
#pragma once

#include "lanes.hpp"
#include "wide.hpp"

namespace betheq {

#if defined(__AVX512F__) && defined(__FMA__)
inline Vector fused(Vector a, Vector b, Vector c) { return _mm512_fmadd_pd(a, b, c); }
inline Vector product_error(Vector a, Vector b, Vector p) { return fused(a, b, -p); }
#elif defined(__AVX2__) && defined(__FMA__) && !defined(__AVX512F__)
inline Vector fused(Vector a, Vector b, Vector c) { return _mm256_fmadd_pd(a, b, c); }
inline Vector product_error(Vector a, Vector b, Vector p) { return fused(a, b, -p); }
#else
// a b + c, in one rounding where the processor can.
inline Vector fused(Vector a, Vector b, Vector c) { return a * b + c; }

// a b - p exactly, where p is the rounded product. Dekker: halves of 26 bits multiply exactly.
inline Vector product_error(Vector a, Vector b, Vector p) {
  const Vector s = a * 134217729.0, t = b * 134217729.0;
  const Vector a1 = s - (s - a), b1 = t - (t - b), a2 = a - a1, b2 = b - b1;
  return ((a1 * b1 - p) + a1 * b2 + a2 * b1) + a2 * b2;
}
#endif

// Knuth: a becomes the rounded sum and b the exact rest.
template <class Float>
[[gnu::always_inline]] inline void two_sum(Float& a, Float& b) {
  const Float sum = a + b, share = sum - a;
  b = (a - (sum - share)) + (b - share);
  a = sum;
}

// Adds x, whose size is that of limb `level`; rounding errors trickle down.
template <int N, class Float>
[[gnu::always_inline]] inline void absorb(Float (&limb)[N], int level, Float x) {
#pragma GCC unroll 4
  for (int i = level; i < N - 1; ++i) two_sum(limb[i], x);
  limb[N - 1] += x;
}

// Makes each limb as small as a rounding error of the one before, and keeps their sum.
template <int N, class Float>
[[gnu::always_inline]] inline void normalise(Float (&limb)[N]) {
#pragma GCC unroll 4
  for (int pass = 1; pass < N; ++pass)
#pragma GCC unroll 4
    for (int i = N - 2; i >= 0; --i) two_sum(limb[i], limb[i + 1]);
}

template <int N>
struct Doubles {
  using Size = Vector;
  static constexpr int kLanes = kVectorLanes;

  Vector limb[N] = {};

  static int bits() { return 53 * N; }

  static Doubles from(Vector x) {
    Doubles result;
    result.limb[0] = x;
    return result;
  }

  static Doubles one() { return from(broadcast<Vector>(1)); }

  // visit(add) calls add(x, y) for each term of a sum of products.
  template <class Visit>
  [[gnu::always_inline]] static Doubles sum(Visit&& visit) {
    Doubles total;
    if constexpr (N == 1) {
      // Two partial sums take turns, so that no product waits for the one before.
      Vector other{};
      visit([&](const Doubles& x, const Doubles& y) __attribute__((always_inline)) {
        const Vector next = fused(x.limb[0], y.limb[0], other);
        other = total.limb[0];
        total.limb[0] = next;
      });
      total.limb[0] += other;
    } else {
      visit([&](const Doubles& x, const Doubles& y) __attribute__((always_inline)) { total.add_product(x, y); });
    }
    normalise(total.limb);
    return total;
  }

  // A sum of `count` products is off by at most this times sum |x| |y|; see docs/methods.md.
  static double rounding(int count) {
    static_assert(N == 2, "only double-double has a proved bound");
    return 2 * (count + 4.0) * (count + 4.0) * 0x1p-106;
  }

  Vector value() const { return limb[0]; }

  Doubles operator-() const {
    Doubles negative;
    for (int i = 0; i < N; ++i) negative.limb[i] = -limb[i];
    return negative;
  }

  Doubles rough_reciprocal() const { return from(1 / limb[0]); }

  // One lane, as a sum of products in the current precision of Wide.
  Wide lane(int lane) const {
    if constexpr (N == 1) return Wide::from(limb[0][lane]);
    Wide parts[N];
    for (int i = 0; i < N; ++i) parts[i] = Wide::from(limb[i][lane]);
    return Wide::sum([&](auto&& add) {
      for (const Wide& part : parts) add(part, Wide::one());
    });
  }

  // The relative error of set_lane, for N = 2.
  static constexpr double kLaneRounding = 0x1p-96;

  void set_lane(int lane, const Wide& x) {
    double parts[N] = {};
    double unit = static_cast<double>(Wide::base_power(x.exponent));
    for (int k = 0; k < std::min(x.length, N + 1); ++k) {
      const int64_t low = x.limb[k] % (1 << 28);  // each half of a limb is a double
      absorb(parts, 0, static_cast<double>(x.limb[k] - low) * unit);
      absorb(parts, 0, static_cast<double>(low) * unit);
      unit *= 0x1p-56;
    }
    normalise(parts);
    for (int i = 0; i < N; ++i) limb[i][lane] = parts[i];
  }

  void copy_lane(int lane, const Doubles& other, int other_lane) {
    for (int i = 0; i < N; ++i) limb[i][lane] = other.limb[i][other_lane];
  }

  static Doubles in_all_lanes(const Wide& x) {
    Doubles result;
    result.set_lane(0, x);
    for (Vector& part : result.limb) part = broadcast<Vector>(part[0]);
    return result;
  }

  template <class Mask>
  static Doubles choose(Mask first, const Doubles& x, const Doubles& y) {
    Doubles result;
    for (int i = 0; i < N; ++i) result.limb[i] = first ? x.limb[i] : y.limb[i];
    return result;
  }

 private:
  // Leaves the limbs overlapping. The last limb is summed apart first, which keeps its chain of additions short.
  [[gnu::always_inline]] void add_product(const Doubles& x, const Doubles& y) {
    if constexpr (N == 2) {
      Vector high = x.limb[0] * y.limb[0];
      Vector low = product_error(x.limb[0], y.limb[0], high);
      low = fused(x.limb[0], y.limb[1], low);
      low = fused(x.limb[1], y.limb[0], low);
      two_sum(limb[0], high);
      limb[1] += low + high;
    } else {
#pragma GCC unroll 4
      for (int level = 0; level < N - 1; ++level) {
#pragma GCC unroll 4
        for (int i = 0; i <= level; ++i) {
          const Vector a = x.limb[i], b = y.limb[level - i], product = a * b;
          absorb(limb, level, product);
          absorb(limb, level + 1, product_error(a, b, product));
        }
      }
#pragma GCC unroll 4
      for (int i = 0; i < N; ++i) limb[N - 1] = fused(x.limb[i], y.limb[N - 1 - i], limb[N - 1]);
    }
  }
};

}  // namespace betheq
