// The unknowns in which Bethe roots are tracked and proved.
//
// Two roots of one level with u_j - u_k = i + d and a small deviation d form a link, and links join into strings. The
// unknowns are w = log d for each link, and the place of one root of each string, its anchor. So doubles hold a
// deviation of 1e-500. A link is pinched if its upper root is i/2 + z with d << z << 1. That root is then the anchor,
// and d = z^n e^w for n sites at 0. A singular state, which has z = 0, is a regular point of this chart.
#pragma once

#include <algorithm>

#include "packs.hpp"

namespace betheq {

struct Sites {
  Complex centre;
  int copies;
};

// Prod_sites f_width(u - centre)^copies = e^(i angle) Prod_v f_C(u - v), with f_n(x) = (x - n i/2)/(x + n i/2).
// The sites and the angle act on the first level only. C is 2 within a level, and -1 between neighbouring ones.
struct BetheEquations {
  std::vector<int> levels;  // of each root
  std::vector<Sites> sites;
  int width;
  bool is_open;  // each root then also scatters on the negatives of the others
  Complex angle;
  int pinching;  // the index of the sites at which a link can be pinched, or kNone

  int size() const { return static_cast<int>(levels.size()); }
};

constexpr int kNone = -1;

// Each root has a slot. Those of a string follow each other from the top down.
struct Chart {
  struct Slot {
    int level;
    int height;      // the root is its offset + height i/2, which keeps the small differences of offsets accurate
    int origin;      // its index before any change of chart
    bool is_linked;  // to the next slot; if so, the slot's unknown is that of the link, and otherwise the anchor's
  };
  struct String {
    int first, last, anchor;
  };

  std::vector<Slot> slots;
  std::vector<String> strings;
  int pinch = kNone;  // the slot of the upper root of the pinched link

  int size() const { return static_cast<int>(slots.size()); }
  int above(int j) const { return j > 0 && slots[j - 1].is_linked ? j - 1 : kNone; }
  int below(int j) const { return slots[j].is_linked ? j + 1 : kNone; }
  Complex root(int j, Complex offset) const { return offset + Complex(0, 0.5 * slots[j].height); }

  // From the anchors' offsets and the deviations to all offsets, in any arithmetic.
  template <class Number>
  void spread(const std::vector<Number>& deviation, std::vector<Number>& offset) const {
    for (const auto [first, last, anchor] : strings) {
      for (int j = anchor; j < last; ++j) offset[j + 1] = offset[j] - deviation[j];
      for (int j = anchor; j > first; --j) offset[j - 1] = offset[j] + deviation[j - 1];
    }
  }
};

// The numbers that the unknowns stand for.
template <class Number>
struct Places {
  std::vector<Number> offset, deviation;
  Number by_z, by_square;  // d/z and d/z^2 of the pinched link

  void resize(int count) {
    offset.resize(count);
    deviation.resize(count);
  }
};

using Unknowns = std::vector<Complex>;

inline Complex quick_log(Complex x) { return entry(std::array{log(Pack::all(x))}.data(), 0); }

// A point in doubles, with its chart.
class RoughPoint {
 public:
  Chart chart;
  Unknowns x;
  Places<Complex> at;  // valid after `place`

  explicit RoughPoint(const BetheEquations& equations)
      : power_(equations.pinching == kNone ? 0 : equations.sites[equations.pinching].copies) {}

  void clear() {
    chart.slots.clear();
    chart.strings.clear();
    chart.pinch = kNone;
    x.clear();
  }

  // Its deviations are as good as 0, and its lowest root has this height.
  void add_string(int level, int length, int lowest, Complex offset) {
    const int first = chart.size();
    for (int rest = length - 1; rest >= 0; --rest) {
      chart.slots.push_back({level, lowest + 2 * rest, chart.size(), rest > 0});
      x.push_back(rest > 0 ? kLogOfNothing : offset);
    }
    chart.strings.push_back({first, first + length - 1, first});
  }

  void place() {
    at.resize(chart.size());
    for (const auto [first, last, anchor] : chart.strings) {
      at.offset[anchor] = x[last];
      for (int j = first; j < last; ++j) {
        if (j != chart.pinch) {
          at.deviation[j] = exponential(x[j]);
          continue;
        }
        at.by_square = exponential(x[j] + (power_ - 2.0) * log_of(x[last]));
        at.by_z = at.by_square * x[last];
        at.deviation[j] = at.by_z * x[last];
      }
    }
    chart.spread(at.deviation, at.offset);
  }

  // Adds to the unknowns. A deviation may grow to about 1e-4 at once, and from there by a factor e.
  void move(const Unknowns& change) {
    for (int j = 0; j < chart.size(); ++j) {
      const double most = chart.slots[j].is_linked ? std::max(1.0, -9 - log_deviation(j).real()) : INFINITY;
      x[j] += Complex(std::min(change[j].real(), most), change[j].imag());
    }
    place();
  }

  // Links the pairs with the smallest deviations. Those below `noise` are not known. False if the chart stays.
  bool rechart(bool may_pinch, double noise = 0) {
    choose_links();
    const int pinch = may_pinch ? find_pinch(noise) : kNone;
    bool is_same = pinch == chart.pinch;
    for (int j = 0; j < chart.size(); ++j) is_same &= below_[j] == chart.below(j);
    if (is_same) return false;
    fresh_.slots.clear();
    fresh_.strings.clear();
    fresh_.pinch = kNone;
    fresh_x_.clear();
    for (int j = 0; j < chart.size(); ++j)
      if (!has_above_[j]) take_string(j, pinch);
    std::swap(chart, fresh_);
    std::swap(x, fresh_x_);
    place();
    return true;
  }

 private:
  static constexpr double kLogOfNothing = -200, kWidestLink = 0.2, kWidestPinch = 0.1;

  struct Link {
    double size;
    int upper, lower;
  };

  static Complex exponential(Complex w) {
    return w.real() < kLogOfNothing ? 0 : std::polar(std::exp(w.real()), w.imag());
  }
  static Complex log_of(Complex z) { return std::norm(z) > 1e-170 ? quick_log(z) : kLogOfNothing; }

  // The offset that this root has at another height.
  Complex offset_at(int j, int height) const {
    return at.offset[j] + Complex(0, 0.5 * (chart.slots[j].height - height));
  }

  Complex deviation(int upper, int lower) const {
    if (lower == chart.below(upper)) return at.deviation[upper];
    return offset_at(upper, chart.slots[lower].height + 2) - at.offset[lower];
  }

  Complex log_deviation(int j) const { return j == chart.pinch ? x[j] + double(power_) * log_of(at.offset[j]) : x[j]; }

  void choose_links() {
    const int n = chart.size();
    links_.clear();
    for (int j = 0; j < n; ++j)
      for (int m = 0; m < n; ++m) {
        if (std::abs(at.offset[j].real() - at.offset[m].real()) > kWidestLink) continue;
        const double size = std::norm(deviation(j, m));
        if (size < kWidestLink * kWidestLink && chart.slots[j].level == chart.slots[m].level)
          links_.push_back({size, j, m});
      }
    std::sort(links_.begin(), links_.end(), [](const Link& a, const Link& b) { return a.size < b.size; });
    below_.assign(n, kNone);
    has_above_.assign(n, false);
    for (const auto [size, upper, lower] : links_)
      if (below_[upper] == kNone && !has_above_[lower]) {
        below_[upper] = lower;
        has_above_[lower] = true;
      }
  }

  // Of two such links, that nearer to i/2.
  int find_pinch(double noise) const {
    int pinch = kNone;
    double nearest = power_ ? kWidestPinch * kWidestPinch : 0;
    for (int j = 0; j < chart.size(); ++j) {
      const double size = std::norm(offset_at(j, 1));
      if (below_[j] == kNone || size >= nearest) continue;
      if (std::norm(deviation(j, below_[j])) > kWidestPinch * kWidestPinch * size + noise * noise) continue;
      pinch = j;
      nearest = size;
    }
    return pinch;
  }

  void take_string(int top, int pinch) {
    const int first = fresh_.size();
    int height = static_cast<int>(std::lround(2 * chart.root(top, at.offset[top]).imag()));
    int anchor = first;
    Complex anchor_offset = offset_at(top, height);
    for (int j = top, steps = 0; j != kNone; j = below_[j], ++steps)
      if (j == pinch) {
        height = 1 + 2 * steps;
        anchor = fresh_.pinch = first + steps;
        anchor_offset = offset_at(j, 1);
      }
    for (int j = top; j != kNone; j = below_[j], height -= 2) {
      fresh_.slots.push_back({chart.slots[j].level, height, chart.slots[j].origin, below_[j] != kNone});
      fresh_x_.push_back(below_[j] == kNone ? anchor_offset : link_unknown(j, j == pinch));
    }
    fresh_.strings.push_back({first, fresh_.size() - 1, anchor});
  }

  Complex link_unknown(int j, bool is_pinched) const {
    const bool is_kept = below_[j] == chart.below(j);
    if (is_kept && is_pinched == (j == chart.pinch)) return x[j];
    const Complex w = is_kept ? log_deviation(j) : log_of(deviation(j, below_[j]));
    return is_pinched ? w - double(power_) * log_of(offset_at(j, 1)) : w;
  }

  int power_;
  Chart fresh_;
  Unknowns fresh_x_;
  std::vector<Link> links_;
  std::vector<int> below_;
  std::vector<char> has_above_;
};

}  // namespace betheq
