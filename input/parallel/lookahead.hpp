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
#include <functional>
#include <future>
#include <memory>
#include <new>
#include <utility>

#include "base/thread_pool.hpp"
#include "input/parallel/buffers.hpp"

namespace xsift::input {

// A Work has `void decode(const std::atomic<bool>& dropped)`. What that throws is ignored, so it must leave
// the work in a state that the taker can use. One thread at a time may call the methods here.
template <typename Work>
class Lookahead {
 public:
  // If the taker will help by claim(), it counts as one of the threads, of which there must then be two or
  // more.
  Lookahead(unsigned threads, bool taker_helps)
      : window_(std::min(threads, kMostThreads) + 2),
        pool_(std::min(threads, kMostThreads) - (taker_helps ? 1 : 0)) {}
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead() { stop(); }

  // How many works may be under way or hold output.
  [[nodiscard]] std::size_t window() const { return window_; }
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

  // Takes the first work that is due but not begun away from the threads. The caller must call the result,
  // and may do so while others use this object. It is empty if there is no such work.
  std::function<void()> claim() {
    for (std::size_t index = 0; index < std::min(window(), size()); ++index) {
      if (entries_[index]->claim()) return [entry = entries_[index]] { entry->run(); };
    }
    return {};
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
    std::atomic<bool> unclaimed = false;
    std::packaged_task<void()> task;
    std::future<void> done;

    bool claim() { return unclaimed.exchange(false); }
    void run() { std::exchange(task, {})(); }
  };

  // The pool holds the entry weakly, so that one which is popped before its turn is freed at once.
  void start(const std::shared_ptr<Entry>& entry) {
    entry->task = std::packaged_task<void()>([&self = *entry] {
      if (!self.dropped) self.work->decode(self.dropped);
    });
    entry->done = entry->task.get_future();
    entry->unclaimed = true;
    const auto run = [weak = std::weak_ptr(entry)] {
      if (const auto held = weak.lock(); held && held->claim()) held->run();
    };
    try {
      pool_.submit(run);
    } catch (const std::bad_alloc&) {
      run();  // the taker would otherwise wait for it for ever
    }
  }

  std::deque<std::shared_ptr<Entry>> entries_;
  std::size_t window_;
  ThreadPool pool_;
};

}  // namespace xsift::input
