#include "engine/parallel/chunked_run.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <utility>
#include <vector>

#include "base/cancellation.hpp"
#include "base/thread_pool.hpp"
#include "engine/compiled/internals.hpp"
#include "output/result_writer.hpp"

namespace xsift::engine {
namespace {

// Just where a run passes its limit on memory depends on when it last tidied up. That is taken to matter only
// for a limit that someone has set to be reached.
constexpr std::uint64_t kLeastBufferLimit = std::uint64_t{64} << 20U;
constexpr std::uint64_t kLeastWindow = 512;
constexpr std::uint64_t kLongestPause = 32;  // in parts
constexpr unsigned kMostMisses = 2;          // in a row
constexpr std::chrono::milliseconds kBetweenBeats{50};

class Relay {
 public:
  Relay(const Query& query, const PrintOptions& options, const std::string& name, input::Source& file,
        Leader& leader)
      : query_(query),
        options_(options),
        name_(name),
        file_(file),
        leader_(leader),
        tuning_(*detail::Access::compiled(query).tuning),
        size_(file.size().value_or(0)),
        part_size_(tuning_.part_size),
        stride_(short_stretch()),
        pause_(short_stretch()) {}

  void run() {
    // An early stop is over before anything is spent on threads.
    leader_.read_to(pause_);
    if (leader_.run().done()) return;
    CutFinder cuts(file_, std::max(part_size_ / 8, kLeastWindow));
    while (!leader_.run().done() && leader_.run().bytes() + part_size_ < size_) {
      const Cut cut = cuts.cut_near(leader_.run().bytes());
      leader_.read_to(cut.offset);
      if (joins(state_after(cut))) {
        speculate(cuts, cut);
      } else {
        cuts.learn(leader_.run().open_tags(), leader_.run().bytes());
      }
      leader_.read_to(std::min(leader_.run().bytes() + pause_, size_));
      pause_ = std::min(2 * pause_, kLongestPause * tuning_.part_size);
    }
  }

 private:
  struct Leg {
    Cut cut;
    std::uint64_t end;
    Draft draft;
    std::future<void> written{};
  };

  [[nodiscard]] std::uint64_t short_stretch() const { return part_size_ / 8 + 1; }
  [[nodiscard]] std::string state_after(const Cut& cut) const {
    return state_after_opening(query_, output::content_settings(query_, options_), cut.opening);
  }
  [[nodiscard]] bool joins(const std::string& state) const {
    return !state.empty() && state == leader_.run().resting_state();
  }

  // For as long as there are guesses, and they hold.
  void speculate(CutFinder& cuts, Cut next) {
    std::deque<Leg> legs;
    ThreadPool workers(detail::Access::compiled(query_).options.threads);
    for (unsigned misses = 0; misses < kMostMisses && !leader_.run().done(); legs.pop_front()) {
      while (legs.size() < workers.lookahead() && !next.opening.empty()) {
        const std::uint64_t reach = next.offset + stride_;
        Cut cut = std::exchange(next, reach < size_ ? cuts.cut_near(reach) : Cut{size_, {}});
        start(legs.emplace_back(Leg{std::move(cut), next.offset, Draft(query_)}), workers);
      }
      if (legs.empty()) break;
      misses = hand_over(legs.front(), cuts) ? 0 : misses + 1;
    }
    if (next.opening.empty() && leader_.run().bytes() < size_)
      cuts.learn(leader_.run().open_tags(), leader_.run().bytes());
  }

  void start(Leg& leg, ThreadPool& workers) {
    if (!spare_outputs_.empty()) {
      leg.draft.output = std::move(spare_outputs_.back());
      spare_outputs_.pop_back();
    }
    leg.written = workers.submit([this, &leg, &cancelled = workers.ending()] {
      leg.draft.write(query_, options_, name_, file_, &leg.cut, leg.end, cancelled);
    });
  }

  // Takes the leader to the end of the leg. Returns whether the draft was of use.
  bool hand_over(Leg& leg, CutFinder& cuts) {
    while (leg.written.wait_for(kBetweenBeats) == std::future_status::timeout) Cancellation::beat();
    leg.written.get();
    Draft& draft = leg.draft;
    const bool joined = joins(draft.first_state);
    const bool accepted = joined && !draft.spoiled && draft.run->may_follow(leader_.run());
    if (accepted) {
      draft.run->take_over(leader_.run());
      leader_.accept(draft);
      ++tuning_.accepted_drafts;
      stride_ = std::min(2 * stride_, part_size_);
      pause_ = short_stretch();
    } else {
      if (!joined) cuts.learn(leader_.run().open_tags(), leg.cut.offset);
      if (draft.too_large) part_size_ = std::max(part_size_ / 2, tuning_.part_size / 16 + 1);
      stride_ = short_stretch();
      leader_.read_to(leg.end);
    }
    draft.output.clear();
    spare_outputs_.push_back(std::move(draft.output));
    return accepted;
  }

  const Query& query_;
  const PrintOptions& options_;
  const std::string& name_;
  input::Source& file_;
  Leader& leader_;
  detail::Tuning& tuning_;
  std::uint64_t size_;
  std::uint64_t part_size_;
  std::uint64_t stride_;  // parts are short while guesses are unproven, so that a wrong one costs little
  std::uint64_t pause_;   // how far the leader reads alone after the next failure
  std::vector<std::string> spare_outputs_;  // fresh pages would cost more than filling them
};

}  // namespace

// A value needs the whole input, and so does an element that is built around all results.
bool can_be_cut(const Query& query) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  return compiled.options.backend == Backend::network &&
         std::ranges::all_of(compiled.plan.queries, [](const compiler::CompiledQuery& one) {
           return (one.selects_nodes || (one.contexts && !one.enclosure)) && !one.stops_early;
         });
}

bool suits_relay(const Query& query, std::uint64_t size) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  return compiled.options.threads > 1 && size > 2 * compiled.tuning->part_size &&
         compiled.options.max_buffer >= kLeastBufferLimit && can_be_cut(query);
}

void run_in_relay(const Query& query, const PrintOptions& options, const std::string& name,
                  input::Source& file, Leader& leader) {
  Relay(query, options, name, file, leader).run();
}

}  // namespace xsift::engine
