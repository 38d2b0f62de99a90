// The Python binding. It is built once for each instruction set, under the name KERNEL_NAME.
// _engine/kernel.py is the only caller of this part, and allocates all arrays.
#include <nanobind/stl/string.h>

#include "binding.hpp"
#include "proof.hpp"
#include "tracker.hpp"
#include "watchdog.hpp"

using namespace betheq;

namespace {

// `factors` holds the two nodes of each product, and `lengths` the number of products in each sum.
void compile(Compiled* self, Array<const int64_t, 2> constants, int inputs, int parameters,
             const std::vector<int>& lengths, const std::vector<int>& factors, const std::vector<bool>& inverse_roots,
             const std::vector<int>& outputs, bool with_jacobian) {
  const int width = static_cast<int>(constants.shape(1));
  std::vector<Ball<Wide>> values;
  for (size_t k = 0; k < constants.shape(0); ++k)
    values.push_back(read_decimal(&constants(k, 0), width, Wide::limbs_for(60 * (width - 1))).ball());
  Circuit circuit(std::move(values), inputs, parameters);
  std::vector<Circuit::Term> products;
  size_t next = 0;
  for (size_t sum = 0; sum < lengths.size(); ++sum) {
    products.clear();
    for (int t = 0; t < lengths[sum]; ++t, next += 2) products.push_back({factors.at(next), factors.at(next + 1)});
    circuit.append(products, inverse_roots.at(sum));
  }
  circuit.finish(outputs);
  if (with_jacobian) circuit.differentiate();
  new (self) Compiled{std::move(circuit)};
}

// Between legs a number is the exponent of a Wide, and then its limbs.
Wide read_binary(const int64_t* words, int width) {
  Wide x;
  x.exponent = static_cast<int32_t>(words[0]);
  x.length = std::min(width - 1, Wide::kCapacity);
  while (x.length > 0 && words[x.length] == 0) --x.length;
  std::copy_n(words + 1, x.length, x.limb);
  return x;
}

void write_binary(const Wide& x, int64_t* words, int width) {
  words[0] = x.exponent;
  for (int k = 0; k < width - 1; ++k) words[k + 1] = k < x.length ? x.limb[k] : 0;
}

template <class T>
void track_in(const Circuit& enter, const Circuit& system, const Circuit* rechart, const Circuit& leave,
              Stepping stepping, DecimalRows<const int64_t> starts, DecimalRows<int64_t> ends, int count, int32_t* steps) {
  Bundle<T> points(count, starts.size);
  for (int path = 0; path < count; ++path)
    for (int k = 0; k < starts.size; ++k)
      points.group_of(path)[k].set_lane(path % T::kLanes, read_binary(starts.at(path, k), starts.width));
  points = image(enter, std::move(points));
  Tracker<T>(system, rechart, stepping).run(points, steps, SignalWatch{});
  points = image(leave, std::move(points));
  for (int path = 0; path < count; ++path)
    for (int k = 0; k < ends.size; ++k)
      write_binary(points.group_of(path)[k].lane(path % T::kLanes), ends.at(path, k), ends.width);
}

// In a sum of up to three doubles, or for doubles = 0 in as many limbs of Wide as `ends` holds.
void track(const Compiled& enter, const Compiled& system, const Compiled* rechart, const Compiled& leave, int doubles,
           int order, double tolerance, double enough, double noise, int most_steps, bool is_patient,
           GivenWords starts, Words ends, Array<int32_t, 1> steps) {
  const size_t n = system.circuit.outputs.size(), count = steps.shape(0);
  require(enter.circuit.outputs.size() == n && leave.circuit.inputs.size() == n, "the circuits of the leg do not fit");
  require(system.circuit.inputs.size() > n && system.circuit.jacobian.size() == n * n, "the leg is not square");
  const size_t parameters = system.circuit.inputs.size() - n - 1;
  require(rechart ? rechart->circuit.inputs.size() == n + 1 && rechart->circuit.outputs.size() == 2 * n + parameters
                  : parameters == 0,
          "the charts do not fit the leg");
  require(starts.shape(0) == count && starts.shape(1) == enter.circuit.inputs.size(), "the starts do not fit the leg");
  require(ends.shape(0) == count && ends.shape(1) == leave.circuit.outputs.size(), "the ends do not fit the leg");
  require(0 <= doubles && doubles <= 3 && order >= 2, "no such arithmetic");
  constexpr decltype(&track_in<Wide>) kTrackers[] = {track_in<Wide>, track_in<Doubles<1>>, track_in<Doubles<2>>,
                                                     track_in<Doubles<3>>};
  const nb::gil_scoped_release release;
  const Wide::Precision precision(static_cast<int>(ends.shape(2)) - 1);
  kTrackers[doubles](enter.circuit, system.circuit, rechart ? &rechart->circuit : nullptr, leave.circuit,
                     {order, tolerance, enough, noise, most_steps, is_patient}, rows_of(starts),
                     rows_of(ends), static_cast<int>(count), steps.data());
}

// Tracked points as guesses for a proof: decimals without a radius.
void to_decimals(GivenWords points, int digits, Words decimals) {
  require(points.shape(0) == decimals.shape(0) && points.shape(1) == decimals.shape(1), "the arrays differ");
  for (size_t row = 0; row < points.shape(0); ++row)
    for (size_t k = 0; k < points.shape(1); ++k) {
      Wide x = read_binary(&points(row, k, 0), static_cast<int>(points.shape(2)));
      if (!std::isfinite(2 * x.value())) x = Wide{};
      const int place = last_place(std::max<Scalar>(1, magnitude(x.value())), digits);
      write_decimal(x, place, 0, &decimals(row, k, 0), static_cast<int>(decimals.shape(2)));
    }
}

// With Jacobians in double-double, or for rough_bits > 106 in Wide.
void prove(const Compiled& system, const Compiled& readout, int rough_bits, GivenWords guesses, bool within_guess,
           int point_digits, int value_digits, Words points, Words values, Array<bool, 1> proved) {
  const size_t n = system.circuit.outputs.size(), count = proved.shape(0);
  require(system.circuit.inputs.size() == n && system.circuit.jacobian.size() == n * n, "the system is not square");
  require(readout.circuit.inputs.size() == n && readout.circuit.outputs.size() == values.shape(1), "bad readout");
  require(guesses.shape(1) == n && points.shape(1) == n, "the points do not fit the system");
  require(guesses.shape(0) == count && points.shape(0) == count && values.shape(0) == count, "the rows differ");
  require(rounds_to_nearest(), "the error bounds need rounding to nearest");
  const Request request{rows_of(guesses), within_guess, point_digits, value_digits, rows_of(points), rows_of(values)};
  const nb::gil_scoped_release release;
  const Wide::Precision precision(Wide::limbs_for(rough_bits));
  if (rough_bits <= Doubles<2>::bits())
    Prover<Doubles<2>>(system.circuit, readout.circuit, request).run(static_cast<int>(count), proved.data());
  else
    Prover<Wide>(system.circuit, readout.circuit, request).run(static_cast<int>(count), proved.data());
}

template <class T>
void enclose_in(const Circuit& circuit, DecimalRows<const int64_t> inputs, DecimalRows<int64_t> mids,
                DecimalRows<int64_t> radii) {
  Evaluation<Ball<T>> at(circuit);
  for (int k = 0; k < inputs.size; ++k)
    load(at.input(k), read_decimal(inputs.at(0, k), inputs.width, Wide::limbs_for(T::bits())).ball());
  at.find_outputs();
  const Wide::Precision all_limbs(Wide::kCapacity);
  for (int k = 0; k < mids.size; ++k) {
    write_binary(at.output(k).mid.lane(0), mids.at(0, k), mids.width);
    write_binary(Wide::from(get(at.output(k).radius, 0)), radii.at(0, k), radii.width);
  }
}

// The balls of a circuit's outputs at one row of inputs, unrounded, so that tests can judge the error bounds.
void enclose(const Compiled& map, int bits, GivenWords inputs, Words mids, Words radii) {
  require(inputs.shape(0) == 1 && inputs.shape(1) == map.circuit.inputs.size(), "the inputs do not fit");
  require(mids.shape(0) == 1 && mids.shape(1) == map.circuit.outputs.size(), "the outputs do not fit");
  require(radii.shape(0) == 1 && radii.shape(1) == mids.shape(1), "the radii do not fit");
  const Wide::Precision precision(Wide::limbs_for(bits));
  if (bits <= Doubles<2>::bits()) enclose_in<Doubles<2>>(map.circuit, rows_of(inputs), rows_of(mids), rows_of(radii));
  else enclose_in<Wide>(map.circuit, rows_of(inputs), rows_of(mids), rows_of(radii));
}

// The builds that this processor can run, fastest first.
std::vector<std::string> supported() {
  std::vector<std::string> names;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    if (__builtin_cpu_supports("avx512f")) names.push_back("avx512");
    names.push_back("avx2");
  }
#endif
  names.push_back("baseline");
  return names;
}

}  // namespace

#define DEFINE_MODULE(name, variable) NB_MODULE(name, variable)

DEFINE_MODULE(KERNEL_NAME, module) {
  nb::class_<Compiled>(module, "Circuit").def("__init__", &compile);
  module.def("track", &track, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg());
  module.def("to_decimals", &to_decimals);
  module.def("prove", &prove);
  module.def("enclose", &enclose);
  module.def("start_watchdog", &start_watchdog);
  module.def("supported", &supported);
  bind_roots(module);
}
