// Floating-point numbers of any length up to 5,500 bits, in integer arithmetic:
//
//     x = sum_k limb[k] B^(exponent - k),   B = 2^56,   |limb[k]| <= B/2,   limb[0] != 0.
//
// Signed limbs and whole-limb exponents leave a sum of products with no shift and one carry pass.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "lanes.hpp"

namespace betheq {

__extension__ typedef __int128 Column;

class Wide {
 public:
  using Size = Scalar;
  static constexpr int kLanes = 1;
  static constexpr int kLimbBits = 56;
  static constexpr int kCapacity = 100;
  static constexpr int kUnrolled = 8;  // the first limbs are always valid, so short loops need no bounds

  int32_t exponent = 0;
  int32_t length = 0;  // 0 for the number zero
  int64_t limb[kCapacity];

  // Sets the number of limbs of all results in this thread, until the end of the scope.
  class Precision {
   public:
    explicit Precision(int limbs) : before_(limbs_) { limbs_ = std::clamp(limbs, 3, kCapacity); }
    ~Precision() { limbs_ = before_; }

   private:
    int before_;
  };

  static int limbs_for(int bits) { return (bits + kLostBits + kLimbBits - 1) / kLimbBits + 1; }
  static int bits() { return kLimbBits * (limbs_ - 1) - kLostBits; }

  Wide() { std::fill_n(limb, kUnrolled, 0); }
  Wide(const Wide& other) { *this = other; }

  Wide& operator=(const Wide& other) {
    exponent = other.exponent;
    length = other.length;
    for (int k = 0; k < kUnrolled; ++k) limb[k] = other.limb[k];
    for (int k = kUnrolled; k < length; ++k) limb[k] = other.limb[k];
    return *this;
  }

  static const Wide& one() {
    static const Wide value = from(1.0);
    return value;
  }

  // Exact for a double. What is not finite becomes 0.
  template <class Float>
  static Wide from(Float x) {
    if (!std::isfinite(x)) return {};
    int power;
    const auto mantissa = static_cast<int64_t>(std::frexp(x, &power) * 0x1p53);
    const int shift = ((power - 53) % kLimbBits + kLimbBits) % kLimbBits;
    const Column column = Column{mantissa} * (int64_t{1} << shift);
    return carried(&column, 1, (power - 53 - shift) / kLimbBits, kUnrolled);
  }

  // The first `keep` limbs of sum_c column[c] B^(top - c).
  static Wide carried(const Column* column, int count, int top, int keep) {
    constexpr int kAbove = 2;  // a column has room for this many limbs of carry
    int64_t digits[2 * kCapacity + 3 + kAbove];
    Column carry = 0;
    for (int c = count - 1; c >= -kAbove; --c) {
      if (c >= 0) carry += column[c];
      const int64_t digit = static_cast<int64_t>(static_cast<uint64_t>(carry) << (64 - kLimbBits)) >> (64 - kLimbBits);
      digits[c + kAbove] = digit;
      carry = (carry - digit) >> kLimbBits;
    }
    int first = 0;
    while (first < count + kAbove && digits[first] == 0) ++first;
    Wide x;
    x.exponent = top + kAbove - first;
    x.length = std::min(keep, count + kAbove - first);
    for (int k = 0; k < x.length; ++k) x.limb[k] = digits[first + k];
    while (x.length > 0 && x.limb[x.length - 1] == 0) --x.length;
    return x;
  }

  // visit(add) calls add(x, y) for each term of a sum of products. Both must outlive the call.
  template <class Visit>
  static Wide sum(Visit&& visit);

  // A sum of `count` products is off by at most this times sum |x| |y|; see docs/methods.md.
  static Scalar rounding(int count) { return (2 + count / kMostTerms) * 128 * base_power(1 - limbs_); }

  // With a relative error below 2^-50, unless it leaves the range of a Scalar.
  Scalar value() const { return length == 0 ? 0 : mantissa() * base_power(exponent); }

  Wide operator-() const {
    Wide negative = *this;
    for (int k = 0; k < length; ++k) negative.limb[k] = -limb[k];
    return negative;
  }

  // x B^limbs, exactly.
  Wide shifted(int limbs) const {
    Wide result = *this;
    result.exponent += limbs;
    return result;
  }

  // 1/x to 50 bits; a huge number for x = 0.
  Wide rough_reciprocal() const { return length == 0 ? from(0x1p1000) : from(1 / mantissa()).shifted(-exponent); }

  // The interface that numbers with several lanes have.
  static constexpr double kLaneRounding = 0;
  Wide lane(int) const { return *this; }
  void set_lane(int, const Wide& x) { *this = x; }
  void copy_lane(int, const Wide& x, int) { *this = x; }
  static Wide in_all_lanes(const Wide& x) { return x; }
  static Wide choose(bool first, const Wide& x, const Wide& y) { return first ? x : y; }

  // B^power, exactly, or else 0 or infinity.
  static Scalar base_power(int power) {
    return kBasePowers[std::clamp(power, -kLargestPower, kLargestPower) + kLargestPower];
  }

 private:
  static constexpr int kLostBits = 8;
  static constexpr int kMostTerms = 1024;  // times kCapacity products of 110 bits fit a column
  static constexpr int kLargestPower = 300;
  static inline thread_local int limbs_ = kUnrolled;

  static inline const auto kBasePowers = [] {
    std::array<Scalar, 2 * kLargestPower + 1> powers;
    for (int k = -kLargestPower; k <= kLargestPower; ++k) powers[k + kLargestPower] = std::ldexp(Scalar{1}, kLimbBits * k);
    powers.front() = 0;
    powers.back() = kInfinity;
    return powers;
  }();

  double mantissa() const { return static_cast<double>(limb[0]) + 0x1p-56 * static_cast<double>(limb[1]); }

  struct Terms;
};

// Products wait here until the largest exponent is known.
struct Wide::Terms {
  const Wide* factors[kMostTerms][2];
  int count = 0;
  int top = 0;
  Wide earlier;

  void add(const Wide& x, const Wide& y) {
    if (x.length == 0 || y.length == 0) return;
    if (count == kMostTerms) collapse();
    top = count == 0 ? x.exponent + y.exponent : std::max(top, x.exponent + y.exponent);
    factors[count][0] = &x;
    factors[count][1] = &y;
    ++count;
  }

  [[gnu::noinline]] void collapse() {
    earlier = total();
    count = 0;
    add(earlier, one());
  }

  [[gnu::noinline]] Wide total() const {
    switch (const int n = limbs_) {
      case 3: return short_total<3>();
      case 4: return short_total<4>();
      case 5: return short_total<5>();
      case 6: return short_total<6>();
      case 7: return short_total<7>();
      case 8: return short_total<8>();
      default: return long_total(n);
    }
  }

  // Both keep the products limb[i] limb[j] with i, j < n and i + j <= n, of the terms within n + 1 limbs of the top.
  template <int n>
  Wide short_total() const {
    Column column[2 * n + 2] = {};
    int used = n + 1;
    for (int t = 0; t < count; ++t) {
      const Wide &x = *factors[t][0], &y = *factors[t][1];
      const int shift = top - x.exponent - y.exponent;
      if (shift > n + 1) continue;
      used = std::max(used, shift + n + 1);
#pragma GCC unroll 9
      for (int c = 0; c <= n; ++c) {
        Column part = 0;
#pragma GCC unroll 9
        for (int i = 0; i < n; ++i)
          if (i <= c && c - i < n) part += Column{x.limb[i]} * y.limb[c - i];
        column[shift + c] += part;
      }
    }
    return used == n + 1 ? carried_short<n>(column, top) : carried(column, used, top, n);
  }

  // The same as `carried` for n + 1 columns, with loops that unroll.
  template <int n>
  static Wide carried_short(const Column* column, int top) {
    int64_t digits[n + 3];
    Column carry = 0;
#pragma GCC unroll 11
    for (int c = n; c >= -2; --c) {
      if (c >= 0) carry += column[c];
      digits[c + 2] = static_cast<int64_t>(static_cast<uint64_t>(carry) << (64 - kLimbBits)) >> (64 - kLimbBits);
      carry = (carry - digits[c + 2]) >> kLimbBits;
    }
    const int first = digits[0] ? 0 : digits[1] ? 1 : 2;
    if (digits[first] == 0) return carried(column, n + 1, top, n);
    Wide x;
    x.exponent = top + 2 - first;
    x.length = n;
#pragma GCC unroll 8
    for (int k = 0; k < n; ++k) x.limb[k] = digits[first + k];
    while (x.limb[x.length - 1] == 0) --x.length;
    return x;
  }

  // Four columns at a time, which may keep a few more of the small products.
  Wide long_total(int n) const {
    constexpr int kStride = 4;
    Column column[kCapacity + 1 + kStride];
    int64_t padded[kCapacity + 3 * kStride];
    std::fill_n(column, n + 1 + kStride, 0);
    std::fill_n(padded, kStride, 0);
    int64_t* const y = padded + kStride;
    for (int t = 0; t < count; ++t) {
      const bool in_order = factors[t][0]->length <= factors[t][1]->length;
      const Wide &x = *factors[t][in_order ? 0 : 1], &longer = *factors[t][in_order ? 1 : 0];
      const int shift = top - x.exponent - longer.exponent;
      const int x_length = std::min(x.length, n), y_length = std::min(longer.length, n);
      std::fill_n(std::copy_n(longer.limb, y_length, y), kStride, 0);
      const int last = std::min({n, n + 1 - shift, x_length + y_length - 2});
      for (int c = 0; c <= last; c += kStride) {
        Column* const sums = column + shift + c;
        Column first = sums[0], second = sums[1], third = sums[2], fourth = sums[3];
        const int end = std::min(c + kStride, x_length);
        for (int i = std::max(0, c - y_length + 1); i < end; ++i) {
          first += Column{x.limb[i]} * y[c - i];
          second += Column{x.limb[i]} * y[c - i + 1];
          third += Column{x.limb[i]} * y[c - i + 2];
          fourth += Column{x.limb[i]} * y[c - i + 3];
        }
        sums[0] = first, sums[1] = second, sums[2] = third, sums[3] = fourth;
      }
    }
    return carried(column, n + 1 + kStride, top, n);
  }
};

template <class Visit>
Wide Wide::sum(Visit&& visit) {
  Terms terms;
  visit([&](const Wide& x, const Wide& y) { terms.add(x, y); });
  return terms.total();
}

}  // namespace betheq
