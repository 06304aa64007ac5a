// One run of the soak test. It is the product's input, and so it knows when the product wants more: by then
// every result that the bytes so far decide must have come.
#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tests/soak/levels.hpp"
#include "tests/soak/stream.hpp"
#include "xsift/xsift.hpp"

namespace xsift::soak {

struct Answer {
  std::string content;
  std::uint64_t due = 0;  // the bytes that decide it
  std::optional<std::uint64_t> offset{};
};

using Answers = std::deque<Answer>;

// A query, and what the generator knows of its results.
struct Probe {
  std::string query;
  std::function<void(const Record&, Answers&)> answer;
  std::function<std::string(const Totals&)> last_word{};  // for a value, which comes at the end
};

struct Settings {
  std::uint64_t seed = 1;
  std::uint64_t bytes = 0;  // it ends at whichever comes first
  std::chrono::seconds time{};
  unsigned ballast = 0;
};

// Whatever finds a fault throws Failure.
class Trial {
 public:
  Trial(const Settings& settings, Shape shape, std::vector<Probe> probes);
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  [[nodiscard]] std::vector<std::string> queries() const;
  // For whatever reads the stream.
  [[nodiscard]] Options options();
  // In pieces of random sizes, some of which end exactly where a result is decided.
  std::size_t read(std::span<char> space);
  [[nodiscard]] Input input();

  void receive(std::size_t probe, std::string_view content, std::optional<std::uint64_t> offset = {});
  // For a driver that can see inside the engine.
  void gauge_with(std::function<void(Sample&)> gauge) { gauge_ = std::move(gauge); }
  void finish();

  [[nodiscard]] const Totals& totals() const { return stream_.totals(); }
  [[nodiscard]] std::uint64_t results() const { return results_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }

 private:
  [[noreturn]] void fail(std::size_t probe, const std::string& fault) const;
  void check_nothing_is_overdue(std::uint64_t now) const;
  void take_sample();
  std::size_t piece_size();
  bool generate();

  Settings settings_;
  std::chrono::steady_clock::time_point deadline_;
  Stream stream_;
  std::mt19937_64 cuts_;
  std::vector<Probe> probes_;
  std::vector<Answers> expected_;
  std::string_view unsent_;
  std::uint64_t sent_ = 0;
  std::uint64_t results_ = 0;
  bool is_over_ = false;
  std::vector<std::string> notices_;
  std::function<void(Sample&)> gauge_;
  std::uint64_t next_weighing_ = 0;
  Levels levels_;
};

}  // namespace xsift::soak
