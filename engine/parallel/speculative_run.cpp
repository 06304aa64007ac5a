#include "engine/parallel/speculative_run.hpp"

#include <exception>

#include "base/cancellation.hpp"
#include "engine/compiled/internals.hpp"
#include "input/unpack.hpp"
#include "xsift/error.hpp"

namespace xsift::engine {

SpeculativeRun::SpeculativeRun(const Query& query, Sink& leader, Outlet& leaders_outlet, std::string name)
    : Outlet(query, [this](std::string_view bytes) { keep(bytes); }),
      name_hints(detail::Access::compiled(query).plan),
      query_(query),
      leader_(leader),
      leaders_outlet_(leaders_outlet),
      name_(std::move(name)),
      fork_(leader.fork(*this)) {
  spoiled = !fork_;
}

// A file pauses only between blocks, so it may pass its share by what one block gives.
void SpeculativeRun::keep(std::string_view bytes) {
  const std::size_t size = kept_output.size() + bytes.size();
  outgrown = size > kShare;
  if (size > (source ? 2 : 1) * kShare) throw LimitError("a speculative run has outgrown its share");
  // Growing by steps would touch twice the memory.
  if (size > kShare / 16) kept_output.reserve(kShare);
  kept_output += bytes;
}

void SpeculativeRun::in_turn(std::function<void()> action) {
  output.flush();
  actions_.emplace_back(kept_output.size(), std::move(action));
}

void SpeculativeRun::start_run(Notice notice) {
  fork_->start_input(name_);
  runtime::RunSettings settings = fork_->needs();
  settings.ready = [this] {
    if (!in_opening_) fork_->take(run->results());
  };
  settings.now = leaders_outlet_.now;
  settings.input_name = name_;
  settings.name_hints = &name_hints;
  if (detail::Access::compiled(query_).options.notice) settings.notice = std::move(notice);
  run = std::make_unique<Run>(query_, settings,
                              [this](runtime::Results& results) { return fork_->make_handler(results); });
}

void SpeculativeRun::attempt(const std::atomic<bool>& cancelled, const std::function<void()>& work) {
  try {
    const Cancellation cancellation([&cancelled] {
      if (cancelled) throw Error("a speculative run is no longer wanted");
    });
    if (!spoiled) work();
    output.flush();
  } catch (const std::exception&) {
    spoiled = true;
  }
  if (!spoiled) return;
  run.reset();
  source.reset();
}

const std::string& SpeculativeRun::open_chunk(const Cut& cut) {
  attempt(std::atomic<bool>(cut.opening.empty()), [&] {
    Cancellation::poll();
    start_run([this](const auto& /*remark*/) { spoiled = true; });
    in_opening_ = true;
    first_state = run->begin_chunk(cut.opening, cut.offset);
    in_opening_ = false;
    spoiled = spoiled || first_state.empty();
  });
  return first_state;
}

void SpeculativeRun::read_chunk(const input::Source& file, std::uint64_t end,
                                const std::atomic<bool>& cancelled) {
  attempt(cancelled, [&] {
    while (!spoiled && run->bytes() < end) {
      run->step_to(file, end);
      fork_->take(run->results());
      outgrown = run->results().peak_bytes() > kShare;
      // The run is done only if the file has become shorter.
      spoiled = spoiled || outgrown || cancelled || run->has_repaired() || run->done();
    }
  });
}

void SpeculativeRun::read_file(unsigned threads, const std::atomic<bool>& wanted,
                               const std::atomic<bool>& cancelled) {
  attempt(cancelled, [&] {
    const auto count = [this](const input::Source& file, std::uint64_t bytes) {
      file_bytes = bytes;
      if (watch) watch(file, bytes);
    };
    auto unpacked = input::unpack(watch_source(input::file_source(name_), count),
                                  detail::Access::compiled(query_).options.max_buffer, threads);
    // An archive is several inputs.
    spoiled = unpacked->packing() != input::Packing::none;
    // Only the driver salvages compressed data, which is what has no size.
    spoiled = spoiled || (detail::Access::compiled(query_).options.salvage && !unpacked->size());
    if (spoiled) return;
    source = std::move(unpacked);
    start_run([this](const auto& remark) {
      in_turn([this, remark] { leaders_outlet_.notices.tell(name_, remark); });
    });
    while (!run->done() && !wanted && !cancelled && !outgrown) {
      run->step(*source);
      fork_->take(run->results());
      outgrown = outgrown || run->results().peak_bytes() > kShare;
    }
    totals = run->totals();
    if (!run->done()) return;
    run.reset();
    source.reset();
  });
}

void SpeculativeRun::merge() {
  leader_.merge(*fork_);
  const std::string_view bytes = kept_output;
  std::size_t written = 0;
  for (const auto& [place, action] : actions_) {
    leaders_outlet_.output.put(bytes.substr(written, place - written));
    written = place;
    action();
  }
  leaders_outlet_.output.put(bytes.substr(written));
}

}  // namespace xsift::engine
