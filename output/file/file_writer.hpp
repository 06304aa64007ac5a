// A staged file, with a compressor in front of it if need be. OutputFile is this with its choices made.
#pragma once

#include <exception>
#include <filesystem>
#include <optional>
#include <string_view>

#include "output/file/compressor.hpp"
#include "output/file/staged_file.hpp"

namespace xsift::output {

// Once a write has failed, every call throws the same again, so a file with a gap never gets its name.
class FileWriter {
 public:
  FileWriter(const std::filesystem::path& path, Compression compression, Staging staging, unsigned threads);
  FileWriter(const FileWriter&) = delete;
  FileWriter& operator=(const FileWriter&) = delete;
  // A partial file gets what is still held.
  ~FileWriter();

  void write(std::string_view bytes);
  void close();
  void commit();

 private:
  StagedFile file_;
  std::optional<Compressor> compressor_;
  std::exception_ptr failure_;
  bool keeps_partial_;
  bool has_bytes_ = false;
  bool is_closed_ = false;
};

}  // namespace xsift::output
