// Complex numbers with a proved bound on their error. docs/methods.md derives the bounds.
// A radius that is NaN or infinite says nothing, and fails every test.
#pragma once

#include "../decimal.hpp"
#include "packs.hpp"

namespace betheq {

// |x - mid| <= radius, in doubles, with one number in each lane.
struct Discs {
  Pack mid;
  Vector radius{};

  static Discs exactly(Vector re, Vector im) { return {{re, im}, Vector{}}; }
  static Discs around(Pack mid, Vector radius) { return {mid, radius * (1 + 0x1p-48) + least_radius<Vector>()}; }
  Discs lane(int k) const { return {mid.lane(k), broadcast<Vector>(radius[k])}; }
  Vector size() const { return magnitude(mid.re) + magnitude(mid.im); }  // at least |mid|, but for one rounding
  Vector most() const { return (size() + radius) * kUpwards; }
  Vector least() const { return mid.least() - radius; }  // positive only if 0 lies outside
};

inline Discs sum_around(Pack sum, Vector radius) { return Discs::around(sum, radius + 0x1p-53 * Discs{sum}.size()); }
inline Discs operator+(const Discs& a, const Discs& b) { return sum_around(a.mid + b.mid, a.radius + b.radius); }
inline Discs operator-(const Discs& a, const Discs& b) { return sum_around(a.mid - b.mid, a.radius + b.radius); }

inline Discs operator*(const Discs& a, const Discs& b) {
  const Vector x = a.size(), y = b.size();
  return Discs::around(a.mid * b.mid, x * b.radius + a.radius * (y + b.radius) + 0x1p-52 * x * y);
}

inline Discs choose(Mask first, const Discs& a, const Discs& b) {
  return {choose(first, a.mid, b.mid), first ? a.radius : b.radius};
}

// |1/x - 1/mid| <= radius/(m (m - radius)) for any m <= |mid|.
inline Discs inverse(const Discs& a) {
  const Vector m = a.mid.least();
  const Mask is_bounded = (m > 2 * a.radius) & (m > 0x1p-400) & (m < 0x1p400);
  const Vector radius = (a.radius / (m - a.radius) + 0x1p-50) / m;
  return Discs::around(inverse(a.mid), is_bounded ? radius : broadcast<Vector>(NAN));
}

using LongComplex = std::complex<Scalar>;

inline Scalar size_of(LongComplex x) { return magnitude(x.real()) + magnitude(x.imag()); }
inline Scalar least_of(LongComplex x) { return std::max(magnitude(x.real()), magnitude(x.imag())) / kUpwards; }

inline LongComplex quotient(LongComplex a, LongComplex b) {
  const Scalar scale = 1 / (b.real() * b.real() + b.imag() * b.imag());
  return {(a.real() * b.real() + a.imag() * b.imag()) * scale, (a.imag() * b.real() - a.real() * b.imag()) * scale};
}

struct WideComplex {
  Wide re, im;

  template <class Float>
  static WideComplex from(std::complex<Float> x) {
    return {Wide::from(x.real()), Wide::from(x.imag())};
  }
  LongComplex value() const { return {re.value(), im.value()}; }
  WideComplex shifted(int limbs) const { return {re.shifted(limbs), im.shifted(limbs)}; }
  int exponent() const {
    return re.length == 0 ? im.exponent : im.length == 0 ? re.exponent : std::max(re.exponent, im.exponent);
  }
};

// It is off by at most 2 rounding(2) |a| |b|.
inline WideComplex operator*(const WideComplex& a, const WideComplex& b) {
  const Wide minus = -a.im;
  const auto sum = [](const Wide& p, const Wide& q, const Wide& r, const Wide& s) {
    return Wide::sum([&](auto&& add) {
      add(p, q);
      add(r, s);
    });
  };
  return {sum(a.re, b.re, minus, b.im), sum(a.re, b.im, a.im, b.re)};
}

// |x - mid| <= radius, in the current precision of Wide.
struct WideDisc {
  WideComplex mid;
  Scalar radius = 0;
  LongComplex value;  // of mid, with a relative error below 2^-50

  static WideDisc exactly(const WideComplex& mid) { return {mid, 0, mid.value()}; }
  static WideDisc exactly(Complex x) { return {WideComplex::from(x), 0, x}; }

  static WideDisc around(const WideComplex& mid, Scalar radius) {
    return {mid, radius * kUpwards + least_radius<Scalar>(), mid.value()};
  }

  static WideDisc of(const Decimal& re, const Decimal& im) {
    return around({re.mid, im.mid}, re.error + re.radius + im.error + im.radius);
  }

  Scalar size() const { return size_of(value); }
  Scalar most() const { return (size() + radius) * kUpwards; }

  // x + i halves/2
  WideDisc raised(int halves) const {
    static const Wide half = Wide::from(0.5);
    Wide count;
    count.length = halves != 0;
    count.limb[0] = halves;
    const Scalar rounding = Wide::rounding(2) * (magnitude(value.imag()) + std::abs(halves));
    return around({mid.re, multiply_add(count, half, mid.im)}, radius + rounding);
  }

  WideDisc operator-() const { return {{-mid.re, -mid.im}, radius, -value}; }

  Discs in_doubles() const {
    const Scalar reach = (radius + 0x1p-49 * size()) * kUpwards;
    return Discs::around(Pack::all(Complex(value)), broadcast<Vector>(static_cast<double>(reach)));
  }
};

inline WideDisc operator+(const WideDisc& a, const WideDisc& b) {
  const Scalar radius = a.radius + b.radius + Wide::rounding(2) * (a.size() + b.size());
  return WideDisc::around({plus(a.mid.re, b.mid.re), plus(a.mid.im, b.mid.im)}, radius);
}

inline WideDisc operator-(const WideDisc& a, const WideDisc& b) { return a + -b; }

inline WideDisc operator*(const WideDisc& a, const WideDisc& b) {
  const Scalar spread = a.size() * b.radius + a.radius * (b.size() + b.radius);
  return WideDisc::around(a.mid * b.mid, spread + 2 * Wide::rounding(2) * a.size() * b.size());
}

// For any y and e = 1 - x y with |e| <= 1/2, 1/x lies within 2 |y| |e| of y.
inline WideDisc inverse(const WideDisc& x) {
  const WideComplex conjugate{x.mid.re, -x.mid.im};
  const Wide scale = reciprocal(multiply_add(x.mid.re, x.mid.re, multiply(x.mid.im, x.mid.im)));
  const WideDisc y = WideDisc::exactly(WideComplex{multiply(conjugate.re, scale), multiply(conjugate.im, scale)});
  const Scalar error = (WideDisc::exactly(1.0) - x * y).most();
  return WideDisc::around(y.mid, error <= 0.5 ? 2 * y.size() * error : kInfinity);
}

// A number of any size that is not 0, with |log(x/mid)| <= error. Errors of long products just add up.
struct Product {
  WideComplex mid{Wide::one(), Wide{}};
  Scalar error = 0;

  // |log(1 + e)| <= 2 |e| for |e| <= 1/2.
  static Product of(const WideDisc& x) {
    const Scalar relative = x.radius / least_of(x.value);
    return {x.mid, relative <= 0.5 ? 2 * relative * kUpwards : kInfinity};
  }

  Product& operator*=(const Product& other) {
    mid = mid * other.mid;
    error += other.error + 4 * Wide::rounding(2);
    return *this;
  }

  // |e^x - 1| <= 2 |x| for |x| <= 1.
  WideDisc disc() const {
    return WideDisc::around(mid, error <= 0.5 ? 2 * error * kUpwards * size_of(mid.value()) : kInfinity);
  }
};

inline Product operator*(Product a, const Product& b) { return a *= b; }

// For an exponent of at least 1.
template <class Number>
Number power(const Number& base, int exponent) {
  if (exponent == 1) return base;
  const Number root = power(base, exponent / 2), square = root * root;
  return exponent % 2 ? square * base : square;
}

// A disc in the range of a Scalar, without an arithmetic of its own.
struct LongDisc {
  LongComplex mid;
  Scalar radius;
};

// a/b - 1
inline LongDisc excess(const Product& a, const Product& b) {
  const int shift = -b.mid.exponent();
  const WideDisc top = Product{a.mid.shifted(shift), a.error + b.error}.disc(),
                 bottom = WideDisc::exactly(b.mid.shifted(shift));
  const WideDisc difference = top - bottom;
  const LongComplex ratio = quotient(difference.value, bottom.value);
  return {ratio,
          (difference.radius / least_of(bottom.value) + 0x1p-48 * size_of(ratio)) * kUpwards + least_radius<Scalar>()};
}

// Each part as a decimal ball whose radius is one unit of its last place. False if the disc is too wide for that.
inline bool write_disc(const WideDisc& x, int digits, int64_t* words, int width) {
  for (const Wide* part : {&x.mid.re, &x.mid.im}) {
    const Scalar size = magnitude(part->value());
    if (!(size < 1e300)) return false;
    const int place = last_place(std::max<Scalar>(1, size), digits);
    if (!(x.radius < 0.2 * power_of(10, place)) || !write_decimal(*part, place, 1, words, width)) return false;
    words += width;
  }
  return true;
}

}  // namespace betheq
