// The Python binding of the solver in the Bethe roots. _engine/root_kernel.py is its only caller.
#include "../binding.hpp"

#include <nanobind/stl/complex.h>

#include "proof.hpp"
#include "tracker.hpp"
#include "zeros.hpp"

namespace betheq {
namespace {

using Strings = Array<double, 3>;  // by state and by string: the level, the length and the quantum number

// From the named tuple RootEquations.
BetheEquations read_equations(nb::handle given) {
  BetheEquations equations{nb::cast<std::vector<int>>(given.attr("levels")),
                           {},
                           nb::cast<int>(given.attr("width")),
                           nb::cast<bool>(given.attr("is_open")),
                           nb::cast<Complex>(given.attr("angle")),
                           nb::cast<int>(given.attr("pinching"))};
  const auto centres = nb::cast<std::vector<Complex>>(given.attr("centres"));
  const auto copies = nb::cast<std::vector<int>>(given.attr("copies"));
  for (size_t k = 0; k < centres.size(); ++k) {
    require(copies.at(k) > 0, "a site has no copies");
    equations.sites.push_back({centres[k], copies[k]});
  }
  require(equations.size() > 0 && !centres.empty(), "there are no roots or no sites");
  if (equations.pinching != kNone) {
    const Sites& sites = equations.sites.at(equations.pinching);
    const bool has_one_level = *std::max_element(equations.levels.begin(), equations.levels.end()) == 0;
    require(sites.centre == 0.0 && sites.copies > 1 && equations.width == 1 && has_one_level && !equations.is_open,
            "these sites pinch no link");
  }
  return equations;
}

void track_roots(nb::handle given, Strings strings, Complex steer, double caution, Array<Complex, 2> roots,
                 Array<bool, 1> arrived) {
  const BetheEquations equations = read_equations(given);
  const size_t count = arrived.shape(0);
  require(strings.shape(0) == count && strings.shape(2) == 3 && roots.shape(0) == count, "the rows differ");
  require(roots.shape(1) == equations.levels.size(), "the roots do not fit the equations");
  const nb::gil_scoped_release release;
  RootTracker tracker(equations, steer, caution, SignalWatch{});
  std::vector<StringLabel> own;
  for (size_t row = 0; row < count; ++row) {
    own.clear();
    double total = 0;
    for (size_t s = 0; s < strings.shape(1); ++s) {
      if (strings(row, s, 1) < 1) continue;
      own.push_back({strings(row, s, 0), std::floor(strings(row, s, 1)), strings(row, s, 2)});
      total += own.back().length;
    }
    require(total == equations.size(), "the strings do not hold all roots");
    arrived(row) = tracker.track(own, &roots(row, 0));
  }
}

std::vector<std::vector<double>> find_strings(nb::handle given, const std::vector<Complex>& roots, double noise,
                                              Complex steer) {
  const BetheEquations equations = read_equations(given);
  require(roots.size() == equations.levels.size(), "the roots do not fit the equations");
  const nb::gil_scoped_release release;
  std::vector<std::vector<double>> strings;
  for (const auto [level, length, number] :
       RootTracker(equations, steer, 2, SignalWatch{}).find_strings(roots.data(), noise))
    strings.push_back({level, length, number});
  return strings;
}

// The one row of `constants` holds the centres of the sites, and then e^(i angle).
void prove_roots(nb::handle given, GivenWords constants, Complex to_sector, GivenWords guesses, bool within_guess,
                 int point_digits, int value_digits, Words points, Words values, Array<bool, 1> proved) {
  const BetheEquations equations = read_equations(given);
  const size_t count = proved.shape(0), parts = 2 * equations.levels.size();
  require(guesses.shape(1) == parts && points.shape(1) == parts, "the points do not fit the equations");
  require(guesses.shape(0) == count && points.shape(0) == count && values.shape(0) == count, "the rows differ");
  require(values.shape(1) == 0 || values.shape(1) == kRootValues, "the values do not fit");
  require(constants.shape(0) == 1 && constants.shape(1) == 2 * equations.sites.size() + 2, "the constants do not fit");
  require(rounds_to_nearest(), "the error bounds need rounding to nearest");
  const nb::gil_scoped_release release;
  const int width = static_cast<int>(constants.shape(2));
  const auto part = [&](size_t k) {
    return read_decimal(&constants(0, k, 0), width, Wide::limbs_for(60 * (width - 1)));
  };
  ExactConstants exact{{}, WideDisc::of(part(constants.shape(1) - 2), part(constants.shape(1) - 1)), to_sector};
  for (size_t k = 0; k < equations.sites.size(); ++k)
    exact.centres.push_back(WideDisc::of(part(2 * k), part(2 * k + 1)));
  RootProver prover(equations, exact,
                    {rows_of(guesses), within_guess, point_digits, value_digits, rows_of(points), rows_of(values)});
  SignalWatch watch;
  for (size_t row = 0; row < count; ++row) {
    proved(row) = prover.prove(static_cast<int>(row));
    watch();
  }
}

// The outputs of the circuit are the real and imaginary parts of the coefficients, lowest power first.
void find_zeros(const Compiled& map, GivenWords points, int bits, int digits, Words zeros, Array<bool, 1> proved) {
  const int degree = static_cast<int>(zeros.shape(1) / 2);
  require(degree > 0 && map.circuit.outputs.size() == zeros.shape(1) + 2, "the zeros do not fit the polynomial");
  require(points.shape(1) == map.circuit.inputs.size(), "the points do not fit the circuit");
  require(points.shape(0) == proved.shape(0) && zeros.shape(0) == proved.shape(0), "the rows differ");
  require(rounds_to_nearest(), "the error bounds need rounding to nearest");
  const nb::gil_scoped_release release;
  const Wide::Precision precision(Wide::limbs_for(bits));
  const DecimalRows<const int64_t> inputs = rows_of(points);
  Evaluation<Ball<Wide>> at(map.circuit);
  ZeroFinder finder(degree);
  SignalWatch watch;
  for (int row = 0; row < static_cast<int>(proved.shape(0)); ++row) {
    for (int k = 0; k < inputs.size; ++k)
      load(at.input(k), read_decimal(inputs.at(row, k), inputs.width, Wide::limbs_for(bits)).ball());
    at.find_outputs();
    for (int k = 0; k <= degree; ++k) {
      const Ball<Wide>&re = at.output(2 * k), &im = at.output(2 * k + 1);
      finder.coefficients[k] = WideDisc::around({re.mid, im.mid}, re.radius + im.radius);
    }
    proved(row) = finder.find(digits, &zeros(row, 0, 0), static_cast<int>(zeros.shape(2)));
    watch();
  }
}

}  // namespace

void bind_roots(nb::module_& module) {
  module.def("track_roots", &track_roots);
  module.def("find_strings", &find_strings);
  module.def("prove_roots", &prove_roots);
  module.def("find_zeros", &find_zeros);
}

}  // namespace betheq
