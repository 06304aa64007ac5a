// The files of a zip, tar or 7z archive, one after another. Nothing is written to disk.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "input/source/detect_packing.hpp"
#include "input/source/source.hpp"
#include "xsift/error.hpp"

namespace xsift::input {

class Archive {
 public:
  Archive() = default;
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  // Goes to the next regular file and gives its path, or nothing at the end. Throws InputError if the archive
  // is damaged, or ends other than as it should. A fault that a member has thrown need not be thrown again.
  virtual std::optional<std::string> next() = 0;
  // Reads that file, as Source::read() does.
  virtual std::size_t read(std::span<char> space) = 0;
  // Whether read() is sure not to wait, so that the file can be read ahead. Doing so changes nothing that
  // next() throws. It may read what input is ready.
  virtual bool ready() = 0;
};

// `max_buffer` bounds the window of a member's compression. With several threads, the members of a zip
// are decompressed on others. Throws InputError.
std::unique_ptr<Archive> open_archive(std::unique_ptr<Source> source, Packing packing,
                                      std::uint64_t max_buffer, unsigned threads = 1);

// The archive's current file, as a source. It borrows the archive.
std::unique_ptr<Source> member_source(Archive& archive);

InputError archive_damage(Packing packing, std::uint64_t offset, const std::string& cause);

}  // namespace xsift::input
