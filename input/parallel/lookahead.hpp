// Work that threads do ahead of its turn, and that is taken in order.
//
// Only the first few works are started, and each stops by itself when its output reaches a limit. So memory
// is bounded however slow the taker is, and no thread of the pool ever waits for another.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <future>
#include <memory>
#include <utility>

#include "base/thread_pool.hpp"
#include "input/parallel/buffers.hpp"

namespace xsift::input {

// A Work has `void decode(const std::atomic<bool>& dropped)`. What that throws is ignored, so it must leave
// the work in a state that the taker can use. One thread at a time may call the methods here.
template <typename Work>
class Lookahead {
 public:
  explicit Lookahead(unsigned threads) : pool_(std::min(threads, kMostThreads)) {}
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead() { stop(); }

  // How many works may be under way or hold output.
  [[nodiscard]] std::size_t window() const { return pool_.lookahead(); }
  // How many buffers a work may fill: `bytes` of them, or its share of `memory` if that is less.
  [[nodiscard]] std::size_t buffers_each(std::uint64_t bytes, std::uint64_t memory) const {
    return std::max<std::size_t>(std::min<std::uint64_t>(bytes, memory / window()) / kBufferSize, 1);
  }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] bool empty() const { return entries_.empty(); }

  void push(std::unique_ptr<Work> work) {
    auto entry = std::make_shared<Entry>();
    entry->work = std::move(work);
    if (entries_.size() < window()) start(entry);
    entries_.push_back(std::move(entry));
  }

  // Whatever decode() changes may be touched only after waiting for front_done().
  [[nodiscard]] Work& front() const { return *entries_.front()->work; }
  // It is valid until the front is popped or resumed.
  [[nodiscard]] const std::future<void>& front_done() const { return entries_.front()->done; }
  // Has decode() called once more. The call before must be done.
  void resume_front() { start(entries_.front()); }

  // It does not wait for a work that is under way.
  void pop() {
    if (entries_.size() > window()) start(entries_[window()]);
    entries_.front()->dropped = true;
    entries_.pop_front();
  }

  // Asks every work to end soon.
  void stop() {
    for (const auto& entry : entries_) entry->dropped = true;
  }

 private:
  static constexpr unsigned kMostThreads = 256;

  struct Entry {
    std::unique_ptr<Work> work;
    std::atomic<bool> dropped = false;
    std::future<void> done;
  };

  // The task holds the entry weakly, since the entry's future holds the task.
  void start(const std::shared_ptr<Entry>& entry) {
    entry->done = pool_.submit([weak = std::weak_ptr(entry)] {
      if (const auto held = weak.lock(); held && !held->dropped) held->work->decode(held->dropped);
    });
  }

  std::deque<std::shared_ptr<Entry>> entries_;
  ThreadPool pool_;
};

}  // namespace xsift::input
