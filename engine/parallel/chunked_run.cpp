#include "engine/parallel/chunked_run.hpp"
#include "compiler/rewrite/streamability.hpp"

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "base/thread_pool.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::engine {
namespace {

// Just where a run passes its limit on memory depends on when it last tidied up. That is taken to matter only
// for a limit that someone has set to be reached.
constexpr std::uint64_t kLeastBufferLimit = std::uint64_t{64} << 20U;
constexpr std::uint64_t kLeastWindow = 512;
constexpr std::uint64_t kLongestPause = 32;  // in chunks
constexpr unsigned kMostMisses = 2;          // in a row

class ChunkedRun {
 public:
  ChunkedRun(const Query& query, const std::string& name, const input::Source& file, std::uint64_t chunk_size,
             Leader& leader)
      : query_(query),
        name_(name),
        file_(file),
        leader_(leader),
        largest_chunk_(chunk_size),
        size_(file.size().value_or(0)),
        chunk_size_(chunk_size),
        stride_(short_stretch()),
        pause_(short_stretch()) {}

  void run() {
    // An early stop is over before anything is spent on threads.
    leader_.read_to(pause_);
    if (leader_.run().done()) return;
    CutFinder cuts(file_, std::max(chunk_size_ / 8, kLeastWindow));
    while (!leader_.run().done() && leader_.run().bytes() + chunk_size_ < size_) {
      const Cut cut = cuts.cut_near(leader_.run().bytes());
      leader_.read_to(cut.offset);
      if (joins(leader_.speculate(name_)->open_chunk(cut))) {
        speculate(cuts, cut);
      } else {
        cuts.learn(leader_.run().open_tags(), leader_.run().bytes());
      }
      leader_.read_to(std::min(leader_.run().bytes() + pause_, size_));
      pause_ = std::min(2 * pause_, kLongestPause * largest_chunk_);
    }
  }

 private:
  struct Chunk {
    Cut cut;
    std::uint64_t end;
    std::unique_ptr<SpeculativeRun> work;
    std::future<void> written{};
  };

  [[nodiscard]] std::uint64_t short_stretch() const { return chunk_size_ / 8 + 1; }
  [[nodiscard]] bool joins(const std::string& state) const {
    return !state.empty() && state == leader_.run().resting_state();
  }

  // For as long as there are guesses, and they hold.
  void speculate(CutFinder& cuts, Cut next) {
    std::deque<Chunk> chunks;
    ThreadPool workers(detail::Access::compiled(query_).options.threads);
    for (unsigned misses = 0; misses < kMostMisses && !leader_.run().done(); chunks.pop_front()) {
      while (chunks.size() < workers.lookahead() && !next.opening.empty()) {
        const std::uint64_t reach = next.offset + stride_;
        Cut cut = std::exchange(next, reach < size_ ? cuts.cut_near(reach) : Cut{size_, {}});
        start(chunks.emplace_back(Chunk{std::move(cut), next.offset, leader_.speculate(name_)}), workers);
      }
      if (chunks.empty()) break;
      misses = hand_over(chunks.front(), cuts) ? 0 : misses + 1;
    }
    if (next.opening.empty() && leader_.run().bytes() < size_)
      cuts.learn(leader_.run().open_tags(), leader_.run().bytes());
  }

  void start(Chunk& chunk, ThreadPool& workers) {
    if (!spare_outputs_.empty()) {
      chunk.work->kept_output = std::move(spare_outputs_.back());
      spare_outputs_.pop_back();
    }
    chunk.written = workers.submit([this, &chunk, &cancelled = workers.ending()] {
      chunk.work->open_chunk(chunk.cut);
      chunk.work->read_chunk(file_, chunk.end, cancelled);
    });
  }

  // Takes the leader to the end of the chunk. Returns whether its run was of use.
  bool hand_over(Chunk& chunk, CutFinder& cuts) {
    await(chunk.written);
    SpeculativeRun& work = *chunk.work;
    const bool joined = joins(work.first_state);
    const bool accepted = joined && work.may_merge() && work.run->may_follow(leader_.run());
    if (accepted) {
      work.run->take_over(leader_.run());
      leader_.accept(work);
      stride_ = std::min(2 * stride_, chunk_size_);
      pause_ = short_stretch();
    } else {
      if (!joined) cuts.learn(leader_.run().open_tags(), chunk.cut.offset);
      if (work.outgrown) chunk_size_ = std::max(chunk_size_ / 2, largest_chunk_ / 16 + 1);
      stride_ = short_stretch();
      leader_.read_to(chunk.end);
    }
    work.kept_output.clear();
    spare_outputs_.push_back(std::move(work.kept_output));
    return accepted;
  }

  const Query& query_;
  const std::string& name_;
  const input::Source& file_;
  Leader& leader_;
  std::uint64_t largest_chunk_;
  std::uint64_t size_;
  std::uint64_t chunk_size_;
  std::uint64_t stride_;  // chunks are short while guesses are unproven, so that a wrong one costs little
  std::uint64_t pause_;   // how far the leader reads alone after the next failure
  std::vector<std::string> spare_outputs_;  // fresh pages would cost more than filling them
};

bool has_network(const detail::Compiled& compiled) {
  return compiled.options.backend == Backend::network || !compiled.backend;
}

bool goes_by_records(const compiler::CompiledQuery& query) {
  return (query.selects_nodes || (query.contexts && !compiler::counts_contexts(*query.expr))) &&
         !query.stops_early;
}

// Unlike partitions, chunks hand their accumulators on, so a value that a CO computes at the top is no
// obstacle.
bool can_be_chunked(const detail::Compiled& compiled) {
  std::vector<bool> computed(compiled.plan.queries.size());
  for (const compiler::Transducer& transducer : compiled.plan.transducers) {
    const auto* computation = std::get_if<compiler::Computation>(&transducer.detail);
    if (computation != nullptr && computation->query != compiler::kNoId) computed[computation->query] = true;
  }
  for (std::size_t index = 0; index < computed.size(); ++index) {
    const compiler::CompiledQuery& query = compiled.plan.queries[index];
    if (!goes_by_records(query) && (!computed[index] || query.stops_early || !query.feeds.empty()))
      return false;
  }
  return has_network(compiled) && !compiled.plan.uses_lines;
}

}  // namespace

// A value needs the whole input, and so do totals, numbered bindings and an element around all results.
bool can_be_cut(const Query& query) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  return has_network(compiled) && !compiled.plan.uses_lines &&
         std::ranges::all_of(compiled.plan.queries, goes_by_records);
}

bool suits_chunks(const Query& query, std::uint64_t size, std::uint64_t chunk_size) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  return compiled.options.threads > 1 && size > 2 * chunk_size &&
         compiled.options.max_buffer >= kLeastBufferLimit && can_be_chunked(compiled);
}

void read_in_chunks(const Query& query, const std::string& name, const input::Source& file,
                    std::uint64_t chunk_size, Leader& leader) {
  ChunkedRun(query, name, file, chunk_size, leader).run();
}

}  // namespace xsift::engine
