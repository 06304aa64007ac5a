// Calls a function at intervals, on a thread of its own, for a server whose own thread may wait for long: on
// a pipe, on its rate, or for a survey.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace xsift::fragments {

class Heartbeat {
 public:
  // The function must not throw.
  Heartbeat(std::chrono::milliseconds interval, std::function<void()> beat)
      : thread_([this, interval, beat = std::move(beat)] {
          while (!is_stopped_within(interval)) beat();
        }) {}
  Heartbeat(const Heartbeat&) = delete;
  Heartbeat& operator=(const Heartbeat&) = delete;
  ~Heartbeat() {
    {
      const std::scoped_lock lock(mutex_);
      is_stopped_ = true;
    }
    stopped_.notify_one();
    thread_.join();
  }

 private:
  bool is_stopped_within(std::chrono::milliseconds interval) {
    std::unique_lock lock(mutex_);
    return stopped_.wait_for(lock, interval, [this] { return is_stopped_; });
  }

  std::mutex mutex_;
  std::condition_variable stopped_;
  bool is_stopped_ = false;
  std::thread thread_;
};

}  // namespace xsift::fragments
