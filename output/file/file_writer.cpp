#include "output/file/file_writer.hpp"

#include <utility>

#include "xsift/error.hpp"

namespace xsift::output {

FileWriter::FileWriter(const std::filesystem::path& path, Compression compression, Staging staging,
                       unsigned threads)
    : file_(path, staging), keeps_partial_(staging == Staging::partial) {
  if (compression != Compression::none)
    compressor_.emplace(compression, threads, [this](std::string_view stream) { file_.write_whole(stream); });
}

FileWriter::~FileWriter() {
  try {
    if (keeps_partial_ && has_bytes_ && !failure_) close();
  } catch (const std::exception&) {
    // The run has failed already, and for a cause that its caller knows.
  }
}

void FileWriter::write(std::string_view bytes) {
  if (failure_) std::rethrow_exception(failure_);
  if (bytes.empty()) return;
  if (is_closed_) throw Error("cannot write " + file_.name() + ": it has been closed");
  has_bytes_ = true;
  try {
    compressor_ ? compressor_->write(bytes) : file_.write(bytes);
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void FileWriter::close() {
  if (failure_) std::rethrow_exception(failure_);
  if (std::exchange(is_closed_, true)) return;
  try {
    if (compressor_) compressor_->finish();
    compressor_.reset();
    file_.close();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void FileWriter::commit() {
  close();
  file_.commit();
}

}  // namespace xsift::output
