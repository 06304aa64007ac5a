// The members of a zip file, decompressed ahead of their turn on other threads.
//
// Small members go to a thread in batches, since one alone may take less time than waking a thread. A large
// member is decoded up to a limit, and in its turn a stretch at a time beside the reader. A thread runs the
// same ZipMember on the same cuts of the file as the reader would, so it gives the same bytes and the same
// fault.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <string_view>

#include "input/archive/zip/cursor.hpp"
#include "input/archive/zip/records.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/lookahead.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

class ZipPrefetch {
 public:
  // Whether the members are large enough in all to gain from threads.
  static bool is_worthwhile(std::span<const ZipEntry> entries);

  // Borrows the file, of which it uses only read_at(), and the entries.
  ZipPrefetch(const Source& file, std::span<const ZipEntry> entries, std::uint64_t max_buffer,
              unsigned threads);
  ZipPrefetch(const ZipPrefetch&) = delete;
  ZipPrefetch& operator=(const ZipPrefetch&) = delete;
  ~ZipPrefetch();

  // Moves on to this entry.
  void select(std::size_t index);
  // Whether read() gives its content. If not, the caller must decode it. It may wait for a thread.
  bool has_member();
  // Reads as ZipMember::read() does. It keeps `progress` reading near the place of the threads, so that
  // whoever watches the file's reads can show progress or interrupt.
  std::size_t read(std::span<char> space, ZipCursor& progress);

 private:
  class Batch;

  void add_batch();
  void take_output(ZipCursor& progress);

  const Source& file_;
  std::span<const ZipEntry> entries_;
  std::uint64_t max_buffer_;
  std::size_t batched_ = 0;  // how many entries have been put in batches
  Spares<Buffer> spares_;

  // The state of the selected member.
  struct Reading {
    bool known = false;  // whether `ahead` is known
    bool ahead = false;
    bool begun = false;
    bool complete = false;  // no output follows `taken_`
    std::exception_ptr fault;
    std::string_view ready;  // what is left of `current`
    std::unique_ptr<Buffer> current;
  };
  std::size_t index_ = 0;
  Reading reading_;
  Buffers taken_;

  Lookahead<Batch> batches_;  // declared last, since its threads use the above
};

}  // namespace xsift::input
