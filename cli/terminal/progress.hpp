// The progress bar, on the terminal of standard error.
//
//   dump.xml.gz [=======             ] 37%  1.2 GB of 3.2 GB  210.4 MB/s  0:09 left
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "xsift/xsift.hpp"

namespace xsift::cli {

// One bar covers all the files of a run.
class ProgressBar {
 public:
  // `total` is the size of all the files, if each has one.
  explicit ProgressBar(std::optional<std::uint64_t> total) : total_(total) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void start_file(std::string name);
  void update(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<std::uint64_t> total_;
  std::string name_;
  std::uint64_t before_file_ = 0;
  Progress file_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_ = start_ + std::chrono::seconds(1);
};

}  // namespace xsift::cli
