// The file of -o, for a plain query.
#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "xsift/output.hpp"

namespace xsift::cli {

class ResultFile {
 public:
  // A run that `waits_deaf`, as it does for NATS, would die of an interrupt with results still in the
  // compressor. A thread then listens for it, completes FILE.partial and ends the process.
  ResultFile(const std::string& path, unsigned threads, bool waits_deaf);
  ResultFile(const ResultFile&) = delete;
  ResultFile& operator=(const ResultFile&) = delete;
  ~ResultFile();

  void write(std::string_view bytes);
  // Without `is_complete` the results stay in FILE.partial.
  void finish(bool is_complete);

 private:
  void listen();

  OutputFile file_;
  std::mutex mutex_;
  std::atomic<bool> ending_ = false;
  std::thread listener_;
};

}  // namespace xsift::cli
