// Where the bytes of a run come from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace xsift {

namespace detail {
struct Access;
struct InputState;
}  // namespace detail

/// How far the reading of an input has got, in its own bytes: before decompression, and over a whole archive.
struct Progress {
  std::uint64_t bytes = 0;
  std::optional<std::uint64_t> size{};  ///< none for a pipe
};

/// Bytes that are read once, from start to end. The name labels results and errors.
///
/// gzip, bzip2, xz and zstd are decompressed. Each XML member of a zip, tar or 7z archive is read as an input
/// of its own. The fault of a member goes to Options::notice, and an error is thrown once the others are
/// read.
class Input {
 public:
  /// Fills the start of the space and returns how many bytes it gave, or 0 at the end. It should return as
  /// soon as it has any. What it throws reaches the caller of the run.
  using Reader = std::function<std::size_t(std::span<char>)>;

  /// The bytes are not copied, and must outlast the run.
  [[nodiscard]] static Input from_memory(std::string_view bytes, std::string name = {});
  /// The stream must outlast the run.
  [[nodiscard]] static Input from_stream(std::istream& stream, std::string name = {});
  /// A file, pipe or socket, which is left open.
  [[nodiscard]] static Input from_descriptor(int descriptor, std::string name = {});
  [[nodiscard]] static Input from_reader(Reader reader, std::string name = {});

  Input(Input&& other) noexcept;
  Input& operator=(Input&& other) noexcept;
  ~Input();

  [[nodiscard]] const std::string& name() const noexcept { return name_; }

  /// Has the function called before each block is read, on the thread of the run. What it throws ends the
  /// run. Where threads read a file in chunks, it is called once for each chunk. It sees no partitions.
  void watch(std::function<void(const Progress&)> before_read);

 private:
  friend struct detail::Access;
  Input(std::unique_ptr<detail::InputState> state, std::string name);

  std::unique_ptr<detail::InputState> state_;
  std::string name_;
};

/// Opens a file, named by its path. Throws InputError.
[[nodiscard]] Input open(const std::filesystem::path& path);

}  // namespace xsift
