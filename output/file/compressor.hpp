// Cuts bytes into pieces, compresses those on threads, and hands them on in order. Only the offset decides
// where a cut falls, so the outcome depends neither on the threads nor on the sizes of the writes.
#pragma once

#include <deque>
#include <functional>
#include <future>
#include <string>
#include <string_view>

#include "base/thread_pool.hpp"
#include "output/file/compression.hpp"

namespace xsift::output {

// After a call has thrown, it may only be destroyed.
class Compressor {
 public:
  // `writer` is given whole streams, on the caller's thread. Less than one piece starts no thread.
  Compressor(Compression compression, unsigned threads, std::function<void(std::string_view)> writer);

  void write(std::string_view bytes);
  // Hands on all that is held. If there were no bytes at all, that is an empty stream.
  void finish();

 private:
  struct Piece {
    std::string bytes;  // plain, and once it is done, compressed
    std::future<void> done;
  };

  void cut(bool is_last);
  void write_oldest();

  Compression compression_;
  unsigned threads_;
  std::function<void(std::string_view)> writer_;
  std::string open_;
  bool has_cut_ = false;
  std::deque<Piece> pieces_;
  ThreadPool pool_;  // last, so that its tasks end before their pieces do
};

}  // namespace xsift::output
