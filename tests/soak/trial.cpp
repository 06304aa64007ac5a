#include "tests/soak/trial.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace xsift::soak {
namespace {

constexpr std::uint64_t kAtTheEnd = std::numeric_limits<std::uint64_t>::max();

}  // namespace

Trial::Trial(const Settings& settings, Shape shape, std::vector<Probe> probes)
    : settings_(settings),
      deadline_(std::chrono::steady_clock::now() + settings.time),
      stream_(settings.seed, shape, settings.ballast),
      cuts_(settings.seed),
      probes_(std::move(probes)),
      expected_(probes_.size()) {}

std::vector<std::string> Trial::queries() const {
  std::vector<std::string> texts(probes_.size());
  std::ranges::transform(probes_, texts.begin(), &Probe::query);
  return texts;
}

Options Trial::options() {
  return {.recover = true, .notice = [this](std::string_view text) { notices_.emplace_back(text); }};
}

Input Trial::input() {
  return Input::from_reader([this](std::span<char> space) { return read(space); }, "stream");
}

void Trial::fail(std::size_t probe, const std::string& fault) const {
  throw Failure(probes_[probe].query + ", after " + std::to_string(sent_) + " bytes: " + fault);
}

void Trial::check_nothing_is_overdue(std::uint64_t now) const {
  for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
    if (expected_[probe].empty() || expected_[probe].front().due > now) continue;
    const Answer& late = expected_[probe].front();
    fail(probe, late.content + " is late; it was decided at byte " + std::to_string(late.due));
  }
}

void Trial::receive(std::size_t probe, std::string_view content, std::optional<std::uint64_t> offset) {
  Answers& answers = expected_.at(probe);
  if (answers.empty()) fail(probe, "got " + std::string(content) + ", and expected nothing");
  const Answer& next = answers.front();
  if (next.content != content) fail(probe, "got " + std::string(content) + ", and expected " + next.content);
  if (offset && next.offset && offset != next.offset)
    fail(probe, "got the offset " + std::to_string(*offset) + " for " + std::to_string(*next.offset));
  answers.pop_front();
  ++results_;
}

void Trial::take_sample() {
  Sample sample;
  if (gauge_) gauge_(sample);
  // Asking the allocator is slow, so it is done less often as the run grows.
  if (sent_ >= next_weighing_) {
    weigh_process(sample);
    next_weighing_ = sent_ + sent_ / 20'000;
  }
  levels_.add(sent_, sample);
}

std::size_t Trial::piece_size() {
  if (const Answers& some = expected_[cuts_() % expected_.size()]; cuts_() % 2 == 0) {
    if (!some.empty() && some.front().due != kAtTheEnd) return some.front().due - sent_;
  }
  return 1 + cuts_() % (std::size_t{2} << cuts_() % (settings_.ballast > 50 ? 19 : 13));
}

bool Trial::generate() {
  if (is_over_) return false;
  is_over_ = totals().bytes >= settings_.bytes || std::chrono::steady_clock::now() >= deadline_;
  if (is_over_) {
    stream_.end();
    for (std::size_t probe = 0; probe < probes_.size(); ++probe) {
      if (probes_[probe].last_word)
        expected_[probe].push_back({probes_[probe].last_word(totals()), kAtTheEnd});
    }
  } else {
    const Record& record = stream_.next();
    for (std::size_t probe = 0; probe < probes_.size(); ++probe)
      probes_[probe].answer(record, expected_[probe]);
  }
  unsent_ = stream_.text();
  return true;
}

std::size_t Trial::read(std::span<char> space) {
  check_nothing_is_overdue(sent_);
  take_sample();
  const std::size_t wanted = std::min(space.size(), piece_size());
  std::size_t size = 0;
  while (size < wanted && (!unsent_.empty() || generate())) {
    const std::size_t copied = unsent_.copy(space.data() + size, wanted - size);
    unsent_.remove_prefix(copied);
    size += copied;
  }
  sent_ += size;
  return size;
}

void Trial::finish() {
  gauge_ = nullptr;
  if (!is_over_ || !unsent_.empty()) throw Failure("the run stopped before the stream did");
  check_nothing_is_overdue(kAtTheEnd);
  const std::string place = std::to_string(totals().lines + 1) + ":" + std::to_string(Stream::kFaultColumn);
  if (std::ranges::none_of(notices_, [&](const std::string& text) { return text.find(place) != text.npos; }))
    throw Failure("no notice has the place " + place + (notices_.empty() ? "" : ": " + notices_.back()));
  levels_.check();
}

}  // namespace xsift::soak
