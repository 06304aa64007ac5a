#include "cli/terminal/progress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

constexpr std::chrono::milliseconds kRedraw{200};
constexpr std::size_t kBarCells = 20;

std::string in_units(double bytes) {
  for (const char* unit : {"kB", "MB", "GB"}) {
    bytes /= 1000;
    if (bytes < 1000) return fmt::format("{:.1f} {}", bytes, unit);
  }
  return fmt::format("{:.1f} TB", bytes / 1000);
}

std::string as_clock(double time) {
  const auto seconds = static_cast<std::uint64_t>(std::min(time + 0.999, 1e9));
  if (seconds < 3600) return fmt::format("{}:{:02}", seconds / 60, seconds % 60);
  return fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

// The end of the name, in ASCII so that a byte is a column.
std::string fitted_name(std::string name, std::size_t width) {
  std::erase_if(name, [](unsigned char byte) { return (byte & 0xc0U) == 0x80; });
  std::replace_if(
      name.begin(), name.end(), [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
  return name.size() <= width ? name : name.substr(name.size() - width);
}

}  // namespace

ProgressBar::~ProgressBar() { clear_status(); }

void ProgressBar::start_file(std::string name) {
  name_ = std::move(name);
  before_file_ += file_.size.value_or(file_.bytes);
  file_ = {};
}

void ProgressBar::update(const Progress& progress) {
  file_ = progress;
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kRedraw;

  const auto done = static_cast<double>(before_file_ + file_.bytes);
  const double rate = done / std::chrono::duration<double>(now - start_).count();
  const auto total = static_cast<double>(total_.value_or(0));
  const std::size_t width = status_width();
  std::string line = fmt::format("{}  {}/s", in_units(done), in_units(rate));
  if (done > 0 && done <= total) {
    line = fmt::format("{:.0f}%  {} of {}  {}/s  {} left", 100 * done / total, in_units(done),
                       in_units(total), in_units(rate), as_clock((total - done) / rate));
    const std::string filled(static_cast<std::size_t>(kBarCells * done / total), '=');
    if (line.size() + kBarCells + 3 <= width) line = fmt::format("[{:<{}}] {}", filled, kBarCells, line);
  }
  if (line.size() + 1 < width) line = fitted_name(name_, width - line.size() - 1) + " " + line;
  show_status(line.substr(0, width));
}

}  // namespace xsift::cli
