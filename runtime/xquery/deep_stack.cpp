#include "runtime/xquery/deep_stack.hpp"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <future>

#include "base/cancellation.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {

// std::thread cannot be given the size of its stack.
void on_new_stack(FunctionRef<void()> work) {
  using Task = std::packaged_task<void()>;
  std::atomic<bool> cancelled = false;
  Task task([&] {
    const Cancellation cancellation([&cancelled] {
      if (cancelled) throw Error("the evaluation is no longer wanted");
    });
    work();
  });
  std::future<void> outcome = task.get_future();
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread{};
  const int failure = pthread_create(
      &thread, &attributes,
      [](void* own) -> void* {
        (*static_cast<Task*>(own))();
        return nullptr;
      },
      &task);
  pthread_attr_destroy(&attributes);
  if (failure != 0) throw LimitError("there is no memory for deeper recursion");
  try {
    while (outcome.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout)
      Cancellation::poll();
  } catch (...) {
    cancelled = true;
    pthread_join(thread, nullptr);
    throw;
  }
  pthread_join(thread, nullptr);
  outcome.get();
}

}  // namespace xsift::runtime
