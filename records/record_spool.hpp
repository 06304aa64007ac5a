// Records that wait until their columns and types are known. The first few megabytes stay in memory, and the
// rest go to a temporary file.
//
// A spool is a stream of entries, so that a fork of the sink can write its own into its outlet, like any
// output. A fork numbers new paths in its own way; an entry before its records says how to read those
// numbers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/temporary_file.hpp"
#include "records/record.hpp"

namespace xsift::records {

// Each call returns one entry, which lasts until the next.
class SpoolEncoder {
 public:
  std::string_view record(const Record& record);
  // The records that follow are from this input.
  std::string_view input(std::string_view name);
  // In the records that follow, path n stands for paths[n]. If there are none, it stands for itself.
  std::string_view renumbering(std::span<const std::uint32_t> paths);

 private:
  char* begin(char type, std::size_t room);
  std::string_view end(const char* last);

  std::string bytes_;
};

class RecordSpool {
 public:
  explicit RecordSpool(std::uint64_t max_buffer);

  // Entries, cut anywhere. Throws Error if the disk is full, but even then has taken the bytes.
  void append(std::string_view bytes);

  // Each record once, and then null, when the spool is empty again. A record lasts until the next call.
  // Nothing may be appended in between. Throws Error.
  const Record* next();
  // Of the last record.
  [[nodiscard]] const std::string& input() const { return input_; }

 private:
  bool fetch(std::size_t size);
  void decode(const char* at, const char* end);

  std::size_t most_in_memory_;
  TemporaryFile file_;
  std::string tail_;  // what follows the file's bytes

  std::uint64_t fetched_ = 0;  // of the file
  std::string window_;
  std::size_t used_ = 0;  // of the window
  Record record_;
  std::string input_;
  std::vector<std::uint32_t> renumbering_;
};

}  // namespace xsift::records
