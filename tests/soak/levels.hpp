// What a run holds, as the peaks of equal stretches of its input. They widen as it goes, so a run of any
// length has the same small record.
#pragma once

#include <array>
#include <cstdint>
#include <iosfwd>
#include <stdexcept>
#include <string_view>

namespace xsift::soak {

class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Sample {
  std::uint64_t formulas = 0;
  std::uint64_t stack_entries = 0;
  std::uint64_t heap_bytes = 0;
  std::uint64_t resident_bytes = 0;
};

// Fills in the bytes.
void weigh_process(Sample& sample);

class Levels {
 public:
  void add(std::uint64_t position, const Sample& sample);
  // Throws Failure if the second half of the run holds more than the first.
  void check() const;

  [[nodiscard]] Sample first_half() const { return peak(0, used_ / 2); }
  [[nodiscard]] Sample second_half() const { return peak(used_ / 2, used_); }
  // A line for each stretch: the name, where it ends, and its sample.
  void write(std::ostream& out, std::string_view name) const;

 private:
  [[nodiscard]] Sample peak(std::size_t from, std::size_t to) const;

  std::array<Sample, 128> peaks_{};
  std::size_t used_ = 0;
  std::uint64_t width_ = 1024;
};

}  // namespace xsift::soak
