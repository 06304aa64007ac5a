#include "base/cpu_count.hpp"
#include "base/moved_from.hpp"
#include "output/file/file_writer.hpp"
#include "xsift/output.hpp"

namespace xsift {

class OutputFile::State : public output::FileWriter {
 public:
  using FileWriter::FileWriter;
};

OutputFile::OutputFile(const std::filesystem::path& path, unsigned threads)
    : state_(std::make_unique<State>(path, output::compression_by_suffix(path), output::Staging::partial,
                                     threads != 0 ? threads : available_cores())) {}
OutputFile::OutputFile(OutputFile&& other) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&& other) noexcept = default;
OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) { alive(state_).write(bytes); }

std::function<void(std::string_view)> OutputFile::writer() {
  return [&state = alive(state_)](std::string_view bytes) { state.write(bytes); };
}

void OutputFile::close() { alive(state_).close(); }
void OutputFile::commit() { alive(state_).commit(); }

}  // namespace xsift
