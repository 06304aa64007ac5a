// Sources of bytes: files, descriptors, memory, streams and functions, behind one read().
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace xsift::input {

class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  // Waits for the first byte but for no other, and returns how many it gave: 0 at the end. Throws InputError.
  virtual std::size_t read(std::span<char> space) = 0;
  // False only if read() is sure not to wait.
  [[nodiscard]] virtual bool may_block() const = 0;

  // The whole length, if the source can seek.
  [[nodiscard]] virtual std::optional<std::uint64_t> size() const { return std::nullopt; }
  // Only for a source that has a size. Throws InputError.
  virtual void seek(std::uint64_t offset);
  // Only for a file or memory that has a size. It leaves the place of read() alone, and threads may call it
  // at once. Throws InputError.
  [[nodiscard]] virtual std::size_t read_at(std::uint64_t offset, std::span<char> space) const;
};

// Throws InputError.
std::unique_ptr<Source> file_source(const std::filesystem::path& path);
// These three borrow what they are given.
std::unique_ptr<Source> descriptor_source(int descriptor);
std::unique_ptr<Source> memory_source(std::string_view bytes);
std::unique_ptr<Source> stream_source(std::istream& stream);

// `ready`, if given, says whether the reader is sure not to wait.
std::unique_ptr<Source> function_source(std::function<std::size_t(std::span<char>)> reader,
                                        std::function<bool()> ready = {});

}  // namespace xsift::input
