// Counts the threads that have been started since it was made, and are running.
#pragma once

#include <cstddef>
#include <filesystem>
#include <set>

namespace xsift::test {

// It goes by ids, since a thread that has been joined may stay in the list for a moment.
class NewThreads {
 public:
  [[nodiscard]] std::size_t count() const {
    std::size_t count = 0;
    for (const auto& thread : running()) count += before_.contains(thread) ? 0 : 1;
    return count;
  }

 private:
  static std::set<std::filesystem::path> running() {
    return {std::filesystem::directory_iterator("/proc/self/task"), std::filesystem::directory_iterator()};
  }

  std::set<std::filesystem::path> before_ = running();
};

}  // namespace xsift::test
