// Files side by side: speculative runs over the files that a driver will be given next.
//
// Small files go to the threads in batches, since one alone may take less time than waking a thread. The
// leader is one of those that work. When it comes to a batch, it stops the thread that has it, goes on with
// the run that was under way, and reads the rest itself. So it never waits for long, and its results come as
// promptly as on one thread.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <future>
#include <memory>
#include <vector>

#include "base/thread_pool.hpp"
#include "engine/parallel/leader.hpp"

namespace xsift::engine {

class FilePrefetch {
 public:
  // The query and the leader must outlast it.
  FilePrefetch(const Query& query, std::vector<std::filesystem::path> paths, std::uint64_t chunk_size,
               Leader& leader);

  // Null if no work was done on this file. Files that come before it in the list are passed over.
  std::unique_ptr<SpeculativeRun> take(const std::filesystem::path& path);

 private:
  struct File {
    std::unique_ptr<SpeculativeRun> work;
    unsigned threads = 1;  // for its decompression
    bool begun = false;
  };
  struct Batch {
    std::size_t first = 0;
    std::vector<File> files;
    bool is_measured = true;  // if not, its files are guessed to be small, and the thread makes sure
    std::atomic<bool> claimed = false;  // by a thread or by the leader, whichever is first
    std::atomic<bool> wanted = false;
    std::future<void> written;
  };

  void add_batch();
  void start_again_at(std::size_t index);
  File plan(const std::filesystem::path& path, std::uint64_t size);
  void write(Batch& batch);

  const Query& query_;
  std::vector<std::filesystem::path> paths_;
  std::uint64_t chunk_size_;
  Leader& leader_;
  std::uint64_t total_size_ = 0;                      // worked out at the first large file
  std::uint64_t largest_size_ = runtime::kUnlimited;  // of a file whose output is likely to fit its share
  std::size_t taken_ = 0;
  std::size_t batched_ = 0;
  bool files_are_small_ = false;             // those of a whole batch were
  std::atomic<bool> guessed_wrong_ = false;  // there was a large one in an unmeasured batch
  std::deque<std::shared_ptr<Batch>> batches_;
  ThreadPool workers_;  // they refer to all the above
};

}  // namespace xsift::engine
