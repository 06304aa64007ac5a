// Small files side by side: drafts of the files that a Printer will be given next.
//
// Files go to the threads in batches, since one alone may take less time than waking a thread. Whatever is
// not a small plain file, or has anything to report, gets no draft and is read in its turn.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "base/thread_pool.hpp"
#include "runtime/results/name_hints.hpp"
#include "xsift/printer.hpp"

namespace xsift::engine {

// All that reading one file comes to.
struct FileDraft {
  std::string output;
  std::vector<std::uint64_t> counts;
  runtime::NameHints name_hints;
  std::uint64_t bytes;
  std::uint64_t peak_buffered;
  bool found;
  std::optional<std::size_t> first_mixed;
};

class ReadAhead {
 public:
  // The query and the options must outlast it.
  ReadAhead(const Query& query, const PrintOptions& options, std::vector<std::filesystem::path> paths);

  // Files that come before this one in the list are passed over.
  std::optional<FileDraft> take(const std::filesystem::path& path);

 private:
  struct Batch {
    std::size_t first = 0;
    std::vector<bool> is_small;
    std::vector<std::optional<FileDraft>> drafts;
    std::future<void> written;
  };

  void add_batch();
  void write(Batch& batch) const;
  [[nodiscard]] std::optional<FileDraft> draft_of(const std::filesystem::path& path) const;

  const Query& query_;
  const PrintOptions& options_;
  std::vector<std::filesystem::path> paths_;
  std::size_t taken_ = 0;
  std::size_t batched_ = 0;
  std::deque<Batch> batches_;
  ThreadPool workers_;  // they refer to all the above
};

}  // namespace xsift::engine
