#include "tests/soak/levels.hpp"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

#ifdef __SANITIZE_ADDRESS__
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#endif

namespace xsift::soak {
namespace {

struct Gauge {
  const char* name;
  std::uint64_t Sample::*value;
  std::uint64_t slack;  // samples fall at random places, so the peaks of two halves differ by chance
};

constexpr std::array<Gauge, 4> kGauges{{{"formulas", &Sample::formulas, 1000},
                                        {"stack entries", &Sample::stack_entries, 500},
                                        {"bytes on the heap", &Sample::heap_bytes, 64'000},
                                        {"resident bytes", &Sample::resident_bytes, 1'000'000}}};

void raise_to(Sample& peak, const Sample& sample) {
  for (const Gauge& gauge : kGauges) peak.*gauge.value = std::max(peak.*gauge.value, sample.*gauge.value);
}

}  // namespace

void weigh_process(Sample& sample) {
#ifdef __SANITIZE_ADDRESS__
  // Freed memory is kept in quarantine, so the resident size says nothing.
  sample.heap_bytes = __sanitizer_get_current_allocated_bytes();
#else
  const struct mallinfo2 heap = ::mallinfo2();
  sample.heap_bytes = heap.uordblks + heap.hblkhd;
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  sample.resident_bytes = resident * static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
#endif
}

Sample Levels::peak(std::size_t from, std::size_t to) const {
  Sample highest;
  for (; from < to; ++from) raise_to(highest, peaks_[from]);
  return highest;
}

void Levels::add(std::uint64_t position, const Sample& sample) {
  for (; position / width_ >= peaks_.size(); width_ *= 2) {
    for (std::size_t i = 0; i < peaks_.size(); ++i)
      peaks_[i] = 2 * i < peaks_.size() ? peak(2 * i, 2 * i + 2) : Sample{};
  }
  used_ = position / width_ + 1;
  raise_to(peaks_[used_ - 1], sample);
}

void Levels::check() const {
  for (const Gauge& gauge : kGauges) {
    const std::uint64_t before = first_half().*gauge.value;
    const std::uint64_t after = second_half().*gauge.value;
    if (after <= before + before / 20 + gauge.slack) continue;
    throw Failure(std::string(gauge.name) + " do not stay level: " + std::to_string(before) +
                  " in the first half, " + std::to_string(after) + " in the second");
  }
}

void Levels::write(std::ostream& out, std::string_view name) const {
  for (std::size_t i = 0; i < used_; ++i) {
    out << name << '\t' << (i + 1) * width_;
    for (const Gauge& gauge : kGauges) out << '\t' << peaks_[i].*gauge.value;
    out << '\n';
  }
}

}  // namespace xsift::soak
