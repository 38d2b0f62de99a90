// The logarithms of the Bethe equations in a chart, and their Jacobian. Modulo 2 pi i,
//
//     E_j = h + i angle - i g u_j - sum_sites copies log f_width(u_j - centre) + sum_v log f_C(u_j - v).
//
// The chain has g = h = 0. The small factors of a link are taken out of the f's, and give +w to its upper root and -w
// to its lower one. The same code gives the Jacobian in plain doubles for the tracker, and in discs for the proof.
#pragma once

#include <type_traits>

#include "chart.hpp"

namespace betheq {

struct Parameters {
  Complex g, h;
  double spread = 1;  // the sites stand at this multiple of their centres
};

// Each level is steered in its own way, or else roots of different levels would move alike.
inline Pack steering(Complex h, Vector level) { return Pack::all(h) * Pack{1 - 0.23 * level, 0.41 * level}; }

template <class Block>
class Logarithms {
  static constexpr bool kIsRough = std::is_same_v<Block, Pack>;

 public:
  // By slots. The caller fills the first three, and the others are results.
  std::vector<Block> offset, deviation;
  std::vector<Block> centres;   // of the sites, each in all lanes
  Block by_z, by_square;        // in all lanes
  std::vector<Pack> residual;   // without the w's; in doubles only
  std::vector<Pack> by_spread;  // the derivative of the residual
  std::vector<Vector> gap;      // at most the distance from the nearest root that must differ from this one
  std::vector<Vector> level, half_height;

  explicit Logarithms(const BetheEquations& equations)
      : equations_(equations), n_(equations.size()), blocks_(blocks_for(n_)) {
    offset.resize(blocks_);
    deviation.resize(blocks_);
    residual.resize(blocks_);
    by_spread.resize(blocks_);
    gap.resize(blocks_);
    level.assign(blocks_, broadcast<Vector>(kNoLevel));
    half_height.resize(blocks_);
    diagonal_.resize(blocks_);
  }

  void use(const Chart& chart) {
    chart_ = &chart;
    for (int j = 0; j < n_; ++j) {
      set_entry(level.data(), j, chart.slots[j].level);
      set_entry(half_height.data(), j, 0.5 * chart.slots[j].height);
    }
  }

  // The derivatives go into `jacobian`, unless it is null. They still lack those of the w's: see `add_links`.
  void evaluate(const Parameters& parameters, Matrix<Block>* jacobian) {
    for (int b = 0; b < blocks_; ++b) {
      Rows rows{b, indices_of(b)};
      add_sites(rows, parameters);
      if (jacobian) add_roots<true>(rows, jacobian);
      else add_roots<false>(rows, jacobian);
      if constexpr (kIsRough) {
        rows.sum = rows.sum + steering(parameters.h, level[b]) - Pack::all(kI * parameters.g) * root(b);
        rows.slope = rows.slope - Pack::all(kI * parameters.g);
        residual[b] = choose(level[b] >= 0, rows.sum, Pack{});
      }
      diagonal_[b] = rows.slope;
    }
    if (jacobian) change_unknowns(*jacobian);
  }

  void add_links(Matrix<Block>& jacobian) const {
    for (const auto [first, last, anchor] : chart_->strings)
      for (int j = first; j < last; ++j) {
        add(jacobian, j, j, real(1));
        add(jacobian, j + 1, j, real(-1));
        if (j != chart_->pinch) continue;
        // The lower root has n log(1 - d/z), with d/z = z^(n-1) e^w.
        const double n = equations_.sites[equations_.pinching].copies;
        const Block scale = real(-n) * inverse(real(1) - by_z);
        add(jacobian, j + 1, j, scale * by_z);
        add(jacobian, j + 1, last, scale * real(n - 1) * by_square);
      }
  }

  Block root(int b) const { return offset[b] + imaginary(half_height[b]); }

 private:
  static constexpr double kNoLevel = -9;  // of the unused lanes
  static constexpr int kFactorsPerLog = 32;

  // One block of equations, while it is summed.
  struct Rows {
    int block;
    Vector index;
    Pack sum{};
    Block slope{};  // by the row's own root
  };

  struct Ratio {
    Block value, log_slope;
  };

  static Block real(double x) { return Block::exactly(broadcast<Vector>(x), Vector{}); }
  static Block imaginary(Vector y) { return Block::exactly(Vector{}, y); }
  static Block in_all_lanes(const std::vector<Block>& array, unsigned j) {
    return array[j / kVectorLanes].lane(j % kVectorLanes);
  }

  static void add(Matrix<Block>& matrix, int row, int column, Block x) {
    Block& target = matrix.column(column)[row / kVectorLanes];
    target = choose(indices_of(row / kVectorLanes) == double(row), target + x, target);
  }

  // f(x + i height), with its zero and its pole at +-i half. Where a factor is left out, 1 or `rest` takes its place.
  [[gnu::always_inline]] static Ratio ratio(Block x, Vector height, Vector half, Mask lacks_top, Mask lacks_bottom,
                                            Block rest) {
    const Block top = choose(lacks_top, real(1), x + imaginary(height - half));
    const Block bottom = choose(lacks_bottom, rest, x + imaginary(height + half));
    const Block reciprocal = inverse(top * bottom);
    const Block difference = choose(lacks_top, Block{}, bottom) - choose(lacks_bottom, Block{}, top);
    if constexpr (kIsRough) return {top * top * reciprocal, difference * reciprocal};
    return {Block{}, difference * reciprocal};
  }

  void add_sites(Rows& rows, const Parameters& parameters) {
    const int b = rows.block;
    const Mask is_apart = level[b] != 0;
    const Vector half = broadcast<Vector>(0.5 * equations_.width);
    by_spread[b] = Pack{};
    for (int k = 0; k < static_cast<int>(centres.size()); ++k) {
      const bool is_pinching = k == equations_.pinching && chart_->pinch != kNone;
      const Mask is_upper = rows.index == (is_pinching ? chart_->pinch : -1.0);
      const Mask is_lower = rows.index == (is_pinching ? chart_->pinch + 1 : -1.0);
      Block centre = centres[k];
      if constexpr (kIsRough) centre = centre * broadcast<Vector>(parameters.spread);
      const Block rest = choose(is_lower, real(1) - by_z, real(1)), copies = real(equations_.sites[k].copies);
      const Ratio f = ratio(offset[b] - centre, half_height[b], half, is_apart | is_upper, is_apart | is_lower, rest);
      rows.slope = rows.slope - copies * f.log_slope;
      if constexpr (kIsRough) {
        rows.sum = minus_product(rows.sum, copies, log(f.value));
        by_spread[b] = by_spread[b] + copies * f.log_slope * centres[k];
      }
    }
    rows.sum = rows.sum + choose(is_apart, Pack{}, Pack::all(kI * equations_.angle));
  }

  template <bool kWithJacobian>
  void add_roots(Rows& rows, Matrix<Block>* jacobian) {
    const int b = rows.block;
    Vector nearest = equations_.is_open ? 2 * root(b).least() : broadcast<Vector>(INFINITY);
    Block product = real(1);
    for (int m = 0; m < n_; ++m) {
      const Block other = in_all_lanes(offset, m);
      const double height = 0.5 * chart_->slots[m].height;
      const Vector distance = magnitude(level[b] - double(chart_->slots[m].level));
      const Vector half = distance == 0 ? broadcast<Vector>(1) : broadcast<Vector>(-0.5);
      const Mask is_apart = (distance > 1) | (rows.index == double(m)), must_differ = (distance == 0) & ~is_apart;
      const Mask is_above = rows.index == double(chart_->above(m)), is_below = rows.index == double(chart_->below(m));
      const Block rest = choose(is_below, real(-1), real(1));
      const Ratio f =
          ratio(offset[b] - other, half_height[b] - height, half, is_apart | is_above, is_apart | is_below, rest);
      if constexpr (kIsRough) product = product * f.value;
      if constexpr (kWithJacobian) {
        const Vector apart = (offset[b] - other + imaginary(half_height[b] - height)).least();
        nearest = must_differ ? smaller(nearest, apart) : nearest;
        rows.slope = rows.slope + f.log_slope;
        jacobian->column(m)[b] = Block{} - f.log_slope;
      }
      if (equations_.is_open) {
        const Ratio image = ratio(offset[b] + other, half_height[b] + height, half, is_apart, is_apart, real(1));
        if constexpr (kIsRough) product = product * image.value;
        if constexpr (kWithJacobian) {
          const Vector apart = (offset[b] + other + imaginary(half_height[b] + height)).least();
          nearest = must_differ ? smaller(nearest, apart) : nearest;
          rows.slope = rows.slope + image.log_slope;
          jacobian->column(m)[b] = image.log_slope - f.log_slope;
        }
      }
      if constexpr (kIsRough)
        if (m + 1 == n_ || (m + 1) % kFactorsPerLog == 0) {
          rows.sum = rows.sum + log(product);
          product = real(1);
        }
    }
    if constexpr (kWithJacobian) gap[b] = nearest;
  }

  // From the derivatives by the roots to those by the unknowns. A link moves the roots on the far side of the anchor.
  void change_unknowns(Matrix<Block>& jacobian) const {
    for (int j = 0; j < n_; ++j) add(jacobian, j, j, diagonal_[j / kVectorLanes]);
    for (const auto [first, last, anchor] : chart_->strings) {
      if (first == last) continue;
      for (int b = 0; b < blocks_; ++b) {
        Block upper{}, lower{}, next = jacobian.column(last)[b];
        for (int j = first; j < anchor; ++j) {
          upper = upper + jacobian.column(j)[b];
          jacobian.column(j)[b] = upper * in_all_lanes(deviation, j);
        }
        for (int j = last - 1; j >= anchor; --j) {
          lower = lower - next;
          next = jacobian.column(j)[b];
          jacobian.column(j)[b] = lower * in_all_lanes(deviation, j);
        }
        Block whole = upper + next - lower;
        if (anchor == chart_->pinch) whole = whole + lower * real(equations_.sites[equations_.pinching].copies) * by_z;
        jacobian.column(last)[b] = whole;
      }
    }
  }

  const BetheEquations& equations_;
  const Chart* chart_ = nullptr;
  int n_, blocks_;
  std::vector<Block> diagonal_;
};

}  // namespace betheq
