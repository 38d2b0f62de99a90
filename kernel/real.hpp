// The scalar type: a sum of N doubles, for several paths at once in one vector register.
// N = 1 is plain double and N = 2 double-double. Needs -ffp-contract=off.
#pragma once

#if defined(__AVX2__)
#include <immintrin.h>
#endif

namespace betheq {

#if defined(__AVX512F__)
constexpr int kLanes = 8;
#elif defined(__AVX2__)
constexpr int kLanes = 4;
#else
constexpr int kLanes = 2;
#endif

typedef double Vector __attribute__((vector_size(8 * kLanes)));

inline Vector broadcast(double x) { return Vector{} + x; }
inline Vector larger(Vector a, Vector b) { return a > b ? a : b; }
inline Vector magnitude(Vector a) { return larger(a, -a); }

// a b + c, in one rounding where the processor can.
inline Vector fused(Vector a, Vector b, Vector c) {
#if defined(__AVX512F__)
  return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && defined(__FMA__)
  return _mm256_fmadd_pd(a, b, c);
#else
  return a * b + c;
#endif
}

// a b - p exactly, where p is the rounded product.
inline Vector product_error(Vector a, Vector b, Vector p) {
#if defined(__AVX512F__) || (defined(__AVX2__) && defined(__FMA__))
  return fused(a, b, -p);
#else
  // Dekker: halves of 26 bits multiply exactly.
  const Vector s = a * 134217729.0, t = b * 134217729.0;
  const Vector a1 = s - (s - a), b1 = t - (t - b), a2 = a - a1, b2 = b - b1;
  return ((a1 * b1 - p) + a1 * b2 + a2 * b1) + a2 * b2;
#endif
}

// Knuth: a becomes the rounded sum and b the exact rest.
inline void two_sum(Vector& a, Vector& b) {
  const Vector sum = a + b, share = sum - a;
  b = (a - (sum - share)) + (b - share);
  a = sum;
}

// Wrapped, because a bare vector type loses its alignment as a template argument.
template <int N>
struct alignas(sizeof(Vector)) Real {
  Vector limb[N] = {};

  static Real from(Vector x) {
    Real r;
    r.limb[0] = x;
    return r;
  }
  Vector value() const { return limb[0]; }

  Real operator-() const {
    Real r;
    for (int i = 0; i < N; ++i) r.limb[i] = -limb[i];
    return r;
  }

  // Adds x, whose size is that of limb `level`; rounding errors trickle down.
  [[gnu::always_inline]] void absorb(int level, Vector x) {
#pragma GCC unroll 8
    for (int i = level; i < N - 1; ++i) two_sum(limb[i], x);
    limb[N - 1] += x;
  }

  // add and add_product leave the limbs overlapping until normalise is called.
  void add(const Real& x) {
    for (int i = 0; i < N; ++i) absorb(i, x.limb[i]);
  }

  [[gnu::always_inline]] void add_product(const Real& x, const Real& y) {
#pragma GCC unroll 8
    for (int level = 0; level < N - 1; ++level) {
#pragma GCC unroll 8
      for (int i = 0; i <= level; ++i) {
        const Vector a = x.limb[i], b = y.limb[level - i], p = a * b;
        absorb(level, p);
        absorb(level + 1, product_error(a, b, p));
      }
    }
    for (int i = 0; i < N; ++i) limb[N - 1] = fused(x.limb[i], y.limb[N - 1 - i], limb[N - 1]);
  }

  Real& normalise() {
    for (int pass = 1; pass < N; ++pass)
      for (int i = N - 2; i >= 0; --i) two_sum(limb[i], limb[i + 1]);
    return *this;
  }

  void copy_lane(int lane, const Real& other) {
    for (int i = 0; i < N; ++i) limb[i][lane] = other.limb[i][lane];
  }
};

template <int N>
[[gnu::always_inline]] inline Real<N> dot_inline(Real<N> sum, const Real<N>* x, int x_step,
                                                 const Real<N>* y, int y_step, int count) {
  for (int i = 0; i < count; ++i) sum.add_product(x[i * x_step], y[i * y_step]);
  return sum.normalise();
}

template <int N>
[[gnu::noinline]] Real<N> dot_call(const Real<N>& sum, const Real<N>* x, int x_step,
                                   const Real<N>* y, int y_step, int count) {
  return dot_inline(sum, x, x_step, y, y_step, count);
}

// sum + x[0] y[0] + x[x_step] y[y_step] + ...; one shared copy for wide types keeps the build quick.
template <int N>
[[gnu::always_inline]] inline Real<N> dot(const Real<N>& sum, const Real<N>* x, int x_step,
                                          const Real<N>* y, int y_step, int count) {
  if constexpr (N <= 2) return dot_inline(sum, x, x_step, y, y_step, count);
  else return dot_call(sum, x, x_step, y, y_step, count);
}

template <int N>
Real<N> multiply_add(const Real<N>& x, const Real<N>& y, const Real<N>& sum = {}) {
  return dot(sum, &x, 0, &y, 0, 1);
}

template <int N>
Real<N> operator+(Real<N> x, const Real<N>& y) {
  x.add(y);
  return x.normalise();
}

// Newton: y += y (1 - x y) doubles the number of right limbs.
template <int N>
Real<N> reciprocal(const Real<N>& x) {
  const Real<N> one = Real<N>::from(broadcast(1));
  Real<N> y = Real<N>::from(1 / x.value());
  for (int limbs = 1; limbs < N; limbs *= 2) y = multiply_add(y, multiply_add(-x, y, one), y);
  return y;
}

}  // namespace betheq
