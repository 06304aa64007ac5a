#include "base/thread_pool.hpp"

#include <system_error>
#include <utility>

namespace xsift {

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

bool ThreadPool::grow() {
  try {
    if (threads_.size() < most_) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    most_ = static_cast<unsigned>(threads_.size());
  }
  return !threads_.empty();
}

std::future<void> ThreadPool::submit(std::function<void()> work) {
  std::packaged_task<void()> task(std::move(work));
  std::future<void> done = task.get_future();
  if (!grow()) {
    task();
    return done;
  }
  {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
  }
  changed_.notify_one();
  return done;
}

void ThreadPool::serve() {
  for (;;) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return ending_ || !tasks_.empty(); });
    if (ending_) return;
    std::packaged_task<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
  }
}

}  // namespace xsift
