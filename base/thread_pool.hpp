// Threads that take tasks in order. Each is started only when there is a task for it.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace xsift {

class ThreadPool {
 public:
  explicit ThreadPool(unsigned most) : most_(most) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  // Drops the tasks that have not begun, and waits for the others.
  ~ThreadPool();

  // Starts another thread, if the limit and the system allow it. Returns whether the pool has any.
  bool grow();
  // If the system gives no thread at all, the task is done at once. Only one thread at a time may submit.
  std::future<void> submit(std::function<void()> work);
  // A long task should look at this now and then.
  [[nodiscard]] const std::atomic<bool>& ending() const { return ending_; }
  // How many tasks to have under way, so that no thread waits while the oldest one's outcome is dealt with.
  [[nodiscard]] std::size_t lookahead() const { return std::size_t{most_} + 2; }

 private:
  void serve();

  unsigned most_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::packaged_task<void()>> tasks_;
  std::atomic<bool> ending_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace xsift
