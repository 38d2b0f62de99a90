// From rough Bethe roots to decimal balls around those of a solution. docs/methods.md has the argument.
//
// Success proves that the balls hold a simple zero of the equations in some chart. Its roots are distinct within each
// level, and no factor of the equations vanishes there, except those of a pinched link at z = 0. The values are those
// at that zero. If asked, it also proves that the roots lie in the balls of the guess. Failure proves nothing.
//
// Each equation is a rational function P = 1. The system's log and exp serve only to choose the centre of the box.
#pragma once

#include <utility>

#include "../proof.hpp"
#include "discs.hpp"
#include "newton.hpp"

namespace betheq {

struct ExactConstants {
  std::vector<WideDisc> centres;  // of the sites; that which can be pinched is 0
  WideDisc phase;                 // e^(i angle)
  Complex to_sector;              // takes Prod f_width(u) to e^(2 pi i k/L)
};

// The values of a state are three complex numbers: E, e^(2 pi i k/L), and one that is 0 if the state is singular.
constexpr int kRootValues = 6;

class RootProver {
 public:
  RootProver(const BetheEquations& equations, const ExactConstants& constants, const Request& request)
      : equations_(equations),
        constants_(constants),
        request_(request),
        n_(equations.size()),
        blocks_(blocks_for(n_)),
        newton_(equations),
        chart_(newton_.point.chart),
        on_box_(equations),
        guess_(2 * n_),
        anchors_(n_),
        links_(n_),
        box_(n_),
        step_(blocks_),
        residual_(n_) {
    for (const WideDisc& centre : constants.centres) on_box_.centres.push_back(centre.in_doubles());
    jacobian_.resize(n_);
    inverse_.resize(n_);
    at_.resize(n_);
    int factors = 4 * n_;
    for (const Sites& sites : equations.sites) factors += 2 * sites.copies;
    lost_bits_ = 8 + std::ilogb(factors);
  }

  bool prove(int row) {
    int goal = bits_of(std::max(request_.point_digits, request_.values.size ? request_.value_digits : 0)) + 8;
    if (!read_guess(row, goal) || !newton_.adopt(kGuessNoise)) return false;
    choose_centre();
    Scalar distance = kInfinity;  // from the point to the zero, in units of the box
    // The bits by which the next distance is to lie below 1, and those that rounding may take.
    int wanted = std::clamp(goal - kGain + 4, 20, kGain), spare = lost_bits_;
    for (int setbacks = 0; setbacks < kMostSetbacks;) {
      // A box is about 2^-kGain times what the residuals are magnified by.
      const Wide::Precision precision(Wide::limbs_for(kGain + wanted + spare));
      if (!find_step() || (distance == kInfinity && !contracts())) return false;
      const Scalar nearer = take_step();
      if (!(nearer < 0.5)) return false;
      const int reached = bits_below_one(nearer), enough = goal - bits_below_one(widest_anchor_);
      if (reached >= enough - 6) {
        if (write(row, nearer)) return true;
        goal += 32;
        ++setbacks;
      } else if (!(nearer < distance / 4)) {
        spare += Wide::kLimbBits;
        ++setbacks;
      }
      distance = nearer;
      wanted = std::min(goal - bits_below_one(widest_anchor_), reached + kGain);
    }
    return false;
  }

 private:
  static constexpr double kGuessNoise = 1e-10;
  static constexpr int kMostSetbacks = 5, kGain = 50, kShiftDigits = 12;

  static int bits_of(int digits) { return digits * 3322 / 1000 + 1; }

  bool read_guess(int row, int& goal) {
    const int width = request_.guesses.width;
    newton_.point.clear();
    for (int k = 0; k < 2 * n_; ++k) {
      guess_[k] = read_decimal(request_.guesses.at(row, k), width, Wide::limbs_for(60 * (width - 1) + 16));
      if (!(guess_[k].error + magnitude(guess_[k].mid.value()) < 1e100)) return false;
      if (request_.within_guess) goal = std::max(goal, bits_below_one(guess_[k].radius) + 8);
    }
    for (int j = 0; j < n_; ++j) {
      const LongComplex root(guess_[2 * j].mid.value(), guess_[2 * j + 1].mid.value());
      newton_.point.add_string(equations_.levels[j], 1, 0, Complex(root));
    }
    return goal < Wide::kLimbBits * (Wide::kCapacity - 4);
  }

  // The centre of the box and the matrix Y, which may be anything.
  void choose_centre() {
    constexpr double kLogOfBase = Wide::kLimbBits * M_LN2;
    for (int j = 0; j < n_; ++j) {
      const Complex x = newton_.point.x[j];
      if (chart_.slots[j].is_linked) {
        const double limbs = std::clamp(std::round(x.real() / kLogOfBase), -1e6, 1e6);
        links_[j] = WideComplex::from(std::exp(x - limbs * kLogOfBase)).shifted(static_cast<int>(limbs));
      } else {
        anchors_[j] = WideDisc::exactly(WideComplex::from(x));
      }
    }
    Unknowns column(n_);
    std::vector<Pack> unit(blocks_);
    for (int k = 0; k < n_; ++k) {
      std::fill(unit.begin(), unit.end(), Pack{});
      set_entry(unit.data(), k, 1);
      newton_.linear.solve(unit.data(), column.data());
      for (int j = 0; j < n_; ++j) set_entry(inverse_.column(k), j, column[j]);
    }
  }

  // The roots for all unknowns within this multiple of the box around the point.
  void place(Scalar reach) {
    for (const auto [first, last, anchor] : chart_.strings) {
      const WideDisc& z = at_.offset[anchor] = WideDisc::around(anchors_[last].mid, reach ? reach * box_[last] : 0);
      for (int j = first; j < last; ++j) {
        at_.deviation[j] = Product{links_[j], reach ? reach * box_[j] * kUpwards : 0}.disc();
        if (j != chart_.pinch) continue;
        const int copies = equations_.sites[equations_.pinching].copies;
        at_.by_square = copies > 2 ? at_.deviation[j] * power(z, copies - 2) : at_.deviation[j];
        at_.by_z = at_.by_square * z;
        at_.deviation[j] = at_.by_z * z;
      }
    }
    chart_.spread(at_.deviation, at_.offset);
  }

  static WideDisc raised(const WideDisc& x, int halves) { return halves ? x.raised(halves) : x; }

  // The top and the bottom of f_width(u - centre), for a slot of the first level.
  std::pair<WideDisc, WideDisc> site_factors(int j, int k) const {
    const WideDisc x = k == equations_.pinching ? at_.offset[j] : at_.offset[j] - constants_.centres[k];
    const bool is_pinching = k == equations_.pinching && chart_.pinch != kNone;
    const int height = chart_.slots[j].height;
    return {is_pinching && j == chart_.pinch ? one_ : raised(x, height - equations_.width),
            is_pinching && j == chart_.pinch + 1 ? one_ - at_.by_z : raised(x, height + equations_.width)};
  }

  // P = top/bottom for each equation, at the point.
  void multiply_factors() {
    tops_.assign(n_, Product{});
    bottoms_.assign(n_, Product{});
    for (int j = 0; j < n_; ++j)
      if (chart_.slots[j].level == 0) tops_[j] = Product::of(constants_.phase);
    const auto scatter = [&](int j, const Product& top, const Product& bottom) {
      tops_[j] *= top;
      bottoms_[j] *= bottom;
    };
    for (int j = 0; j < n_; ++j) {
      const Chart::Slot& slot = chart_.slots[j];
      for (int k = 0; slot.level == 0 && k < static_cast<int>(equations_.sites.size()); ++k) {
        const auto [top, bottom] = site_factors(j, k);
        const int copies = equations_.sites[k].copies;
        scatter(j, power(Product::of(bottom), copies), power(Product::of(top), copies));
      }
      for (int m = j + 1; m < n_; ++m) {
        const int distance = std::abs(slot.level - chart_.slots[m].level), cartan = distance == 0 ? 2 : -1;
        if (distance > 1) continue;
        const WideDisc difference = at_.offset[j] - at_.offset[m];
        const int height = slot.height - chart_.slots[m].height;
        const Product top =
            m == chart_.below(j) ? Product{links_[j]} : Product::of(raised(difference, height - cartan));
        const Product bottom = Product::of(raised(difference, height + cartan));
        scatter(j, top, bottom);
        scatter(m, bottom, top);
        if (!equations_.is_open) continue;
        const WideDisc sum = at_.offset[j] + at_.offset[m];
        const int both = slot.height + chart_.slots[m].height;
        const Product image_top = Product::of(raised(sum, both - cartan)),
                      image_bottom = Product::of(raised(sum, both + cartan));
        scatter(j, image_top, image_bottom);
        scatter(m, image_top, image_bottom);
      }
    }
  }

  // Encloses -Y log P, in units of `scale_`. |log P - (P - 1)| <= |P - 1|^2 for |P - 1| <= 1/2.
  bool find_step() {
    place(0);
    multiply_factors();
    Scalar largest = 0;
    for (int j = 0; j < n_; ++j) {
      residual_[j] = excess(tops_[j], bottoms_[j]);
      const Scalar size = (size_of(residual_[j].mid) + residual_[j].radius) * kUpwards;
      residual_[j].radius += size * size;
      largest = worst(size, largest);
    }
    if (!(largest < 0x1p-10)) return false;
    scale_ = std::ldexp(Scalar{1}, std::ilogb(largest));
    std::fill(step_.begin(), step_.end(), Discs{});
    for (int k = 0; k < n_; ++k) {
      const LongComplex mid = residual_[k].mid / scale_;
      const auto radius = static_cast<double>((residual_[k].radius / scale_ + 0x1p-53 * size_of(mid)) * kUpwards);
      const Discs logarithm = Discs::around(Pack::all(Complex(mid)), broadcast<Vector>(radius));
      for (int b = 0; b < blocks_; ++b) step_[b] = step_[b] - Discs{inverse_.column(k)[b]} * logarithm;
    }
    return true;
  }

  Scalar step_size(int j) const { return step_[j / kVectorLanes].most()[j % kVectorLanes] * scale_; }

  // Chooses a box that is three times the step, and bounds the Lipschitz constant of x - Y log P(x) on it.
  bool contracts() {
    std::vector<Vector> sums(blocks_), turning(blocks_);
    for (int k = 0; k < n_; ++k)
      for (int b = 0; b < blocks_; ++b) sums[b] += Discs{inverse_.column(k)[b]}.size();
    widest_anchor_ = 0;
    for (int j = 0; j < n_; ++j) {
      box_[j] = static_cast<double>(3 * step_size(j)) + 0x1p-51 * entry(sums.data(), j) + 0x1p-300;
      if (!chart_.slots[j].is_linked) widest_anchor_ = std::max(widest_anchor_, box_[j]);
    }
    enclose_jacobian();
    std::fill(sums.begin(), sums.end(), Vector{});
    for (int m = 0; m < n_; ++m)
      for (int b = 0; b < blocks_; ++b) {
        Discs defect = Discs::exactly(indices_of(b) == double(m) ? broadcast<Vector>(1) : Vector{}, Vector{});
        for (unsigned k = 0; k < unsigned(n_); ++k)
          defect = defect - Discs{inverse_.column(k)[b]} * jacobian_.column(m)[k / kVectorLanes].lane(k % kVectorLanes);
        sums[b] += defect.most() * box_[m];
        turning[b] += jacobian_.column(m)[b].most() * box_[m];
      }
    lipschitz_ = 0;
    for (int j = 0; j < n_; ++j) {
      // The second test keeps log P on its principal branch throughout the box.
      if (!(entry(on_box_.gap.data(), j) > 0 && entry(turning.data(), j) < 1)) return false;
      lipschitz_ = worst(entry(sums.data(), j) / box_[j] * kUpwards, lipschitz_);
    }
    return lipschitz_ < 0x1p-5;
  }

  void enclose_jacobian() {
    place(1);
    on_box_.use(chart_);
    for (int j = 0; j < n_; ++j) {
      const int b = j / kVectorLanes;
      const Mask is_own = indices_of(b) == double(j);
      on_box_.offset[b] = choose(is_own, at_.offset[j].in_doubles(), on_box_.offset[b]);
      if (chart_.slots[j].is_linked)
        on_box_.deviation[b] = choose(is_own, at_.deviation[j].in_doubles(), on_box_.deviation[b]);
    }
    on_box_.by_z = chart_.pinch == kNone ? Discs{} : at_.by_z.in_doubles();
    on_box_.by_square = chart_.pinch == kNone ? Discs{} : at_.by_square.in_doubles();
    on_box_.evaluate({}, &jacobian_);
    on_box_.add_links(jacobian_);
  }

  // Moves the point, and bounds its new distance from the zero. A link's d becomes d (1 + change).
  Scalar take_step() {
    Scalar step = 0, slip = 0;
    for (int j = 0; j < n_; ++j) {
      const Discs own = step_[j / kVectorLanes].lane(j % kVectorLanes);
      const WideDisc change = WideDisc::exactly(WideComplex::from(LongComplex(entry(&own.mid, 0)) * scale_));
      Scalar error = own.radius[0] * scale_ + least_radius<Scalar>();
      if (chart_.slots[j].is_linked) {
        const Product moved = Product{links_[j]} * Product::of(one_ + change);
        links_[j] = moved.mid;
        error += change.most() < 0.5 ? moved.error + change.most() * change.most() : kInfinity;
      } else {
        anchors_[j] = anchors_[j] + change;
        error += std::exchange(anchors_[j].radius, 0);
      }
      step = worst(step_size(j) / box_[j], step);
      slip = worst(error / box_[j], slip);
    }
    return (step * lipschitz_ / (1 - lipschitz_) + slip) * kUpwards;
  }

  bool write(int row, Scalar distance) {
    place(distance);
    for (int j = 0; j < n_; ++j) {
      const WideDisc root = raised(at_.offset[j], chart_.slots[j].height);
      const int k = 2 * chart_.slots[j].origin;
      if (request_.within_guess &&
          !(holds(guess_[k], root.mid.re, root.radius) && holds(guess_[k + 1], root.mid.im, root.radius)))
        return false;
      if (!write_disc(root, request_.point_digits, request_.points.at(row, k), request_.points.width)) return false;
    }
    return request_.values.size == 0 || write_values(row);
  }

  static bool holds(const Decimal& ball, const Wide& x, Scalar radius) {
    const WideDisc apart = WideDisc::exactly(WideComplex{x, {}}) - WideDisc::exactly(WideComplex{ball.mid, {}});
    return (apart.most() + radius + ball.error) * kUpwards * kUpwards < ball.radius;
  }

  // E = -i sum (1/top - 1/bottom). The small factors of a pinched link give 1/z - 1/(z - d) = -(d/z^2)/(1 - d/z).
  // E and the momentum mean nothing unless all sites stand at 0.
  bool write_values(int row) {
    WideDisc sum;
    Product top_of_shift, bottom_of_shift;
    for (int j = 0; j < n_ && equations_.sites.size() == 1; ++j) {
      if (chart_.slots[j].level != 0) continue;
      const auto [top, bottom] = site_factors(j, 0);
      if (j == chart_.pinch) sum = sum - inverse(bottom);
      else if (j == chart_.pinch + 1 && j > 0) sum = sum + inverse(top) - at_.by_square * inverse(bottom);
      else sum = sum + WideDisc::exactly(kI * double(equations_.width)) * inverse(top * bottom);
      top_of_shift = top_of_shift * Product::of(top);
      bottom_of_shift = bottom_of_shift * Product::of(bottom);
    }
    const LongDisc beyond_one = excess(top_of_shift, bottom_of_shift);
    const LongComplex shift = (beyond_one.mid + Scalar{1}) * LongComplex(constants_.to_sector);
    const Scalar shift_error =
        (beyond_one.radius + 0x1p-48 * (1 + size_of(beyond_one.mid))) * size_of(constants_.to_sector);
    const DecimalRows<int64_t>& values = request_.values;
    return write_disc(WideDisc::exactly(-kI) * sum, request_.value_digits, values.at(row, 0), values.width) &&
           write_disc(WideDisc::around(WideComplex::from(shift), shift_error), kShiftDigits, values.at(row, 2),
                      values.width) &&
           write_disc(chart_.pinch == kNone ? one_ : at_.offset[chart_.pinch], request_.value_digits, values.at(row, 4),
                      values.width);
  }

  const BetheEquations& equations_;
  const ExactConstants& constants_;
  const Request request_;
  const int n_, blocks_;
  int lost_bits_;
  const WideDisc one_ = WideDisc::exactly(1.0);
  RootNewton newton_;
  const Chart& chart_;
  Logarithms<Discs> on_box_;
  std::vector<Decimal> guess_;

  // The point, by slots: the offset of an anchor, or e^w of a link.
  std::vector<WideDisc> anchors_;
  std::vector<WideComplex> links_;
  Places<WideDisc> at_;

  std::vector<double> box_;  // the radius for each unknown
  double widest_anchor_ = 0, lipschitz_ = 0;
  Matrix<Pack> inverse_;  // Y
  Matrix<Discs> jacobian_;
  std::vector<Discs> step_;
  Scalar scale_ = 1;
  std::vector<Product> tops_, bottoms_;
  std::vector<LongDisc> residual_;
};

}  // namespace betheq
