// soak NAME SEED BYTES SECONDS BALLAST [LOG]: one run, whose figures it prints as a row of a table. With no
// arguments it lists the names. tests/soak/run is the way to call it.
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "tests/soak/drivers.hpp"

namespace xsift::soak {
namespace {

void print_row(const Driver& driver, const Trial& trial, std::chrono::duration<double> time) {
  const Totals& totals = trial.totals();
  std::cout << std::fixed << std::setprecision(1) << "| " << driver.name << " | "
            << static_cast<double>(totals.bytes) / 1e9 << " | " << std::lround(time.count());
  for (const std::uint64_t count : {totals.elements, totals.lines, totals.records, trial.results()})
    std::cout << " | " << static_cast<double>(count) / 1e6;
  const Sample first = trial.levels().first_half();
  const Sample second = trial.levels().second_half();
  for (const auto count : {&Sample::formulas, &Sample::stack_entries}) {
    if (first.*count == 0) std::cout << " | –";
    if (first.*count != 0) std::cout << " | " << first.*count << ", " << second.*count;
  }
  for (const auto bytes : {&Sample::heap_bytes, &Sample::resident_bytes})
    std::cout << " | " << static_cast<double>(first.*bytes) / 1e6 << ", "
              << static_cast<double>(second.*bytes) / 1e6;
  std::cout << " |\n";
}

void soak(const std::vector<std::string>& words) {
  const auto driver = std::ranges::find(drivers(), words.front(), &Driver::name);
  if (driver == drivers().end() || words.size() < 5)
    throw Failure("there is no such run; see tests/soak/run --help");
  const Settings settings{.seed = std::stoull(words[1]),
                          .bytes = std::stoull(words[2]),
                          .time = std::chrono::seconds(std::stoll(words[3])),
                          .ballast = static_cast<unsigned>(std::min(std::stoul(words[4]), 99UL))};
  const auto start = std::chrono::steady_clock::now();
  Trial trial(settings, driver->shape, driver->probes(driver->shape));
  driver->drive(trial);
  if (words.size() > 5) {
    std::ofstream log(words[5]);
    trial.levels().write(log, driver->name);
  }
  trial.finish();
  print_row(*driver, trial, std::chrono::steady_clock::now() - start);
}

}  // namespace
}  // namespace xsift::soak

int main(int argc, char** argv) {
  if (argc < 2) {
    for (const auto& driver : xsift::soak::drivers()) std::cout << driver.name << '\n';
    return 0;
  }
  try {
    xsift::soak::soak({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "soak: " << argv[1] << ": " << error.what() << '\n';
    return 1;
  }
}
