// Complex doubles, several in one vector register, and linear equations in them. Here the lanes hold the roots of one
// state. Nothing in this file has a proved error.
#pragma once

#include <complex>
#include <vector>

#include "../doubles.hpp"

namespace betheq {

using Complex = std::complex<double>;
using Mask = decltype(Vector{} < Vector{});

constexpr double kPi = M_PI;
constexpr Complex kI{0, 1};

inline int blocks_for(int count) { return (count + kVectorLanes - 1) / kVectorLanes; }

// The indices of the entries in one block of an array.
inline Vector indices_of(int block) {
  Vector indices;
  for (int lane = 0; lane < kVectorLanes; ++lane) indices[lane] = lane;
  return indices + double(block * kVectorLanes);
}

inline Vector larger(Vector a, Vector b) { return a > b ? a : b; }
inline Vector smaller(Vector a, Vector b) { return a < b ? a : b; }

struct Pack {
  Vector re{}, im{};

  static Pack exactly(Vector re, Vector im) { return {re, im}; }
  static Pack all(Complex x) { return {broadcast<Vector>(x.real()), broadcast<Vector>(x.imag())}; }
  Pack lane(int k) const { return all({re[k], im[k]}); }
  Vector norm() const { return fused(re, re, im * im); }
  Vector least() const { return larger(magnitude(re), magnitude(im)); }  // at most the modulus
};

inline Pack operator+(Pack a, Pack b) { return {a.re + b.re, a.im + b.im}; }
inline Pack operator-(Pack a, Pack b) { return {a.re - b.re, a.im - b.im}; }
inline Pack operator*(Pack a, Pack b) { return {fused(a.re, b.re, -a.im * b.im), fused(a.re, b.im, a.im * b.re)}; }
inline Pack operator*(Pack a, Vector b) { return {a.re * b, a.im * b}; }
inline Pack choose(Mask first, Pack a, Pack b) { return {first ? a.re : b.re, first ? a.im : b.im}; }

inline Pack inverse(Pack a) {
  const Vector scale = 1 / a.norm();
  return {a.re * scale, -a.im * scale};
}

// c - a b
inline Pack minus_product(Pack c, Pack a, Pack b) {
  return {fused(a.im, b.im, fused(-a.re, b.re, c.re)), fused(-a.im, b.re, fused(-a.re, b.im, c.im))};
}

// t (1 + x/3 + x^2/5 + ...), which is atanh t for x = t^2 and atan t for x = -t^2.
template <int kPairsOfTerms>
Vector odd_series(Vector t, Vector x) {
  const Vector square = x * x;
  Vector even{}, odd{};
#pragma GCC unroll 16
  for (int k = kPairsOfTerms - 1; k >= 0; --k) {
    even = fused(even, square, broadcast<Vector>(1.0 / (4 * k + 1)));
    odd = fused(odd, square, broadcast<Vector>(1.0 / (4 * k + 3)));
  }
  return t * fused(odd, x, even);
}

inline Vector real_log(Vector x) {
  constexpr int64_t kRootOfHalf = 0x3fe6a09e667f3bcd, kIntegerZero = 0x4338000000000000;  // the bits of two doubles
  const Mask exponent = (Mask(x) - kRootOfHalf) >> 52;
  const Vector mantissa = Vector(Mask(x) - (exponent << 52)), t = (mantissa - 1) / (mantissa + 1);
  const Vector keeps_nan = x - x;
  return (Vector(exponent + kIntegerZero) - 0x1.8p52) * M_LN2 + 2 * odd_series<5>(t, t * t) + keeps_nan;
}

inline Vector argument(Pack a) {
  const Vector x = magnitude(a.re), y = magnitude(a.im), low = smaller(x, y), high = larger(x, y);
  const Mask is_diagonal = low > (M_SQRT2 - 1) * high;
  const Vector t = (is_diagonal ? low - high : low) / (is_diagonal ? low + high : high);
  Vector angle = odd_series<10>(t, -t * t);
  angle = is_diagonal ? angle + kPi / 4 : angle;
  angle = y > x ? kPi / 2 - angle : angle;
  angle = a.re < 0 ? kPi - angle : angle;
  return a.im < 0 ? -angle : angle;
}

inline Pack log(Pack a) { return {0.5 * real_log(a.norm()), argument(a)}; }

// One entry of an array of blocks. The unused lanes of the last block hold 0.
inline Complex entry(const Pack* array, unsigned j) {
  return {array[j / kVectorLanes].re[j % kVectorLanes], array[j / kVectorLanes].im[j % kVectorLanes]};
}

inline void set_entry(Pack* array, unsigned j, Complex x) {
  array[j / kVectorLanes].re[j % kVectorLanes] = x.real();
  array[j / kVectorLanes].im[j % kVectorLanes] = x.imag();
}

inline double entry(const Vector* array, unsigned j) { return array[j / kVectorLanes][j % kVectorLanes]; }
inline void set_entry(Vector* array, unsigned j, double x) { array[j / kVectorLanes][j % kVectorLanes] = x; }

// A square matrix, by columns.
template <class Block>
struct Matrix {
  int size = 0, blocks = 0;
  std::vector<Block> entries;

  void resize(int n) {
    size = n;
    blocks = blocks_for(n);
    entries.resize(size_t(n) * blocks);
  }

  Block* column(int k) { return &entries[size_t(k) * blocks]; }
  const Block* column(int k) const { return &entries[size_t(k) * blocks]; }
};

// Gauss-Jordan elimination. It exchanges no rows, so that each step works on whole columns.
class Elimination {
 public:
  Matrix<Pack> matrix;  // `factor` leaves the multipliers in its place

  void factor() {
    const int n = matrix.size, blocks = matrix.blocks;
    pivots_.resize(n);
    is_free_.assign(blocks, broadcast<Vector>(1));
    for (int k = 0; k < n; ++k) {
      Pack* const multipliers = matrix.column(k);
      const int row = largest_free_row(multipliers);
      const Complex pivot = entry(multipliers, row), reciprocal = std::conj(pivot) * (1 / std::norm(pivot));
      pivots_[k] = {row, reciprocal};
      for (int b = 0; b < blocks; ++b) {
        const Mask is_pivot = indices_of(b) == double(row);
        multipliers[b] = choose(is_pivot, Pack{}, multipliers[b] * Pack::all(reciprocal));
        is_free_[b] = is_pivot ? Vector{} : is_free_[b];
      }
      for (int m = k + 1; m < n; ++m) eliminate(k, matrix.column(m));
    }
  }

  // Solves A x = b, and spoils b.
  void solve(Pack* b, Complex* x) const {
    for (int k = 0; k < matrix.size; ++k) eliminate(k, b);
    for (int k = 0; k < matrix.size; ++k) x[k] = entry(b, pivots_[k].row) * pivots_[k].reciprocal;
  }

 private:
  struct Pivot {
    int row;
    Complex reciprocal;
  };

  int largest_free_row(const Pack* column) const {
    Vector sizes{}, rows{};
    for (int b = 0; b < matrix.blocks; ++b) {
      const Vector size = column[b].norm() * is_free_[b];
      rows = size > sizes ? indices_of(b) : rows;
      sizes = larger(size, sizes);
    }
    int best = 0;
    for (int lane = 1; lane < kVectorLanes; ++lane) best = sizes[lane] > sizes[best] ? lane : best;
    return static_cast<int>(rows[best]);
  }

  [[gnu::always_inline]] void eliminate(int k, Pack* column) const {
    const Pack amount = Pack::all(entry(column, pivots_[k].row));
    const Pack* const multipliers = matrix.column(k);
    for (int b = 0; b < matrix.blocks; ++b) column[b] = minus_product(column[b], multipliers[b], amount);
  }

  std::vector<Pivot> pivots_;
  std::vector<Vector> is_free_;
};

}  // namespace betheq
