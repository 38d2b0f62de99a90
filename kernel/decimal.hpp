// Decimal balls as Python holds them (see _algebra/decimals.py), to and from Wide.
#pragma once

#include <cstring>
#include <vector>

#include "ball.hpp"

namespace betheq {

// A ball is this word, and then the signed limbs of its mantissa in base 10^18, lowest first:
// mantissa 10^exponent +- radius 10^(exponent + shift).
struct DecimalHead {
  int32_t exponent;
  uint16_t radius;
  int16_t shift;
};

constexpr int kLargestExponent = 15000;
constexpr uint64_t kDecimalBase = 1000000000000000000;

// A non-negative integer in the base of Wide, lowest limb first. All its operations are exact or round down.
class Natural {
 public:
  std::vector<uint64_t> limbs;

  Natural() { limbs.reserve(24); }

  void multiply_add(uint64_t factor, uint64_t term) {
    Column carry = term;
    for (uint64_t& limb : limbs) {
      carry += Column{limb} * factor;
      limb = static_cast<uint64_t>(carry) & kMask;
      carry >>= Wide::kLimbBits;
    }
    for (; carry; carry >>= Wide::kLimbBits) limbs.push_back(static_cast<uint64_t>(carry) & kMask);
  }

  // Gives the remainder.
  uint64_t divide(uint64_t divisor) {
    uint64_t rest = 0;
    for (auto limb = limbs.rbegin(); limb != limbs.rend(); ++limb) {
      const auto dividend = static_cast<__uint128_t>(rest) << Wide::kLimbBits | *limb;
      *limb = static_cast<uint64_t>(dividend / divisor);
      rest = static_cast<uint64_t>(dividend) - *limb * divisor;
    }
    while (!limbs.empty() && limbs.back() == 0) limbs.pop_back();
    return rest;
  }

  void times_power_of_ten(int power) {
    for (int rest = std::abs(power); rest > 0; rest -= 18) {
      uint64_t factor = 1;
      for (int k = 0; k < std::min(rest, 18); ++k) factor *= 10;
      if (power > 0) multiply_add(factor, 0);
      else divide(factor);
    }
  }

  void times_power_of_base(int power) {
    if (power >= 0) limbs.insert(limbs.begin(), power, 0);
    else limbs.erase(limbs.begin(), limbs.begin() + std::min<size_t>(-power, limbs.size()));
  }

  static constexpr uint64_t kMask = (uint64_t{1} << Wide::kLimbBits) - 1;
};

struct Decimal {
  Wide mid;
  Scalar error;   // of mid, from the change of base
  Scalar radius;  // as stated, to within the factor kUpwards

  Ball<Wide> ball() const {
    if (mid.length == 0 && radius == 0) return {};
    return Ball<Wide>::around(mid, error + radius);
  }
};

// Keeps at least `keep` limbs of the midpoint, if Wide can.
inline Decimal read_decimal(const int64_t* words, int width, int keep) {
  DecimalHead head;
  std::memcpy(&head, words, sizeof head);
  keep = std::min(keep, Wide::kCapacity);
  // Far beyond the range of the radii, where nothing can be proved, and the change of base would take long.
  if (std::abs(int64_t{head.exponent}) > kLargestExponent) return {Wide{}, kInfinity, kInfinity};
  Scalar radius = 0;
  if (head.radius > 0)
    radius = std::max(head.radius * power_of(10, head.exponent + head.shift), std::numeric_limits<Scalar>::min());

  Natural n;
  bool negative = false;
  for (int k = width - 1; k > 0; --k) {
    n.multiply_add(kDecimalBase, std::abs(words[k]));
    negative |= words[k] < 0;
  }
  if (n.limbs.empty()) return {Wide{}, 0, radius};
  // 10^16 < B, so the quotient has more than `keep` limbs.
  const int places = std::max(0, keep + 2 + std::max(0, -head.exponent) / 16 + 1 - static_cast<int>(n.limbs.size()));
  n.times_power_of_base(places);
  n.times_power_of_ten(head.exponent);

  const int size = static_cast<int>(n.limbs.size()), count = std::min(size, keep + 1);
  Column column[Wide::kCapacity + 1];
  for (int c = 0; c < count; ++c) column[c] = n.limbs[size - 1 - c];
  const Wide mid = Wide::carried(column, count, size - 1 - places, keep);
  return {negative ? -mid : mid, 2 * mid.value() * Wide::base_power(1 - keep), radius};
}

// The power of ten of the last of so many digits of a number of this size. No simple number lies on a border.
inline int last_place(Scalar size, int digits) {
  const Scalar scaled = size * 1.0373;
  const bool ordinary = 1e-300 < scaled && scaled < 1e300;
  const Scalar logarithm = ordinary ? std::log10(static_cast<double>(scaled)) : std::log10(scaled);
  return static_cast<int>(std::floor(logarithm)) + 1 - digits;
}

// x rounded to a multiple of 10^place, which moves it by less than 0.53 of that. False if it does not fit.
inline bool write_decimal(const Wide& x, int place, uint16_t radius, int64_t* words, int width) {
  const bool negative = x.limb[0] < 0;
  Natural n;
  int64_t borrow = 0;
  for (int k = x.length - 1; k >= 0; --k) {
    const int64_t limb = (negative ? -x.limb[k] : x.limb[k]) + borrow;
    n.limbs.push_back(static_cast<uint64_t>(limb) & Natural::kMask);
    borrow = limb >> Wide::kLimbBits;
  }
  // One limb stays behind the point, for the rounding.
  const int shift = x.exponent - x.length + 2;
  n.times_power_of_base(std::max(shift, 0));
  n.times_power_of_ten(-place);
  n.times_power_of_base(std::min(shift, 0));
  // Not at one half, where a dyadic number may lie: the last bits of x would then decide.
  const bool up = !n.limbs.empty() && n.limbs[0] > 0.4817 * 0x1p56;
  n.times_power_of_base(-1);
  n.multiply_add(1, up);

  const DecimalHead head{place, radius, 0};
  std::memcpy(words, &head, sizeof head);
  for (int k = 1; k < width; ++k) {
    const auto limb = static_cast<int64_t>(n.divide(kDecimalBase));
    words[k] = negative ? -limb : limb;
  }
  return n.limbs.empty();
}

}  // namespace betheq
